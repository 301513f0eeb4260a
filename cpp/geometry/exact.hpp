#pragma once

#include <cstdint>
#include <span>

#include "geometry/certificate.hpp"
#include "geometry/region.hpp"

// The slow path of the predicates, for when floating point leaves a sign in doubt.
namespace mclpif::exact {

// Whether the centres are at most a.radius + b.radius + reach apart.
bool within(const Disk& a, const Disk& b, double reach);

// Whether the claim holds for two or three pieces. A region of equal disks stands for its enlarged
// disk, and any other for its cap to the left of the line from its first centre to its second.
bool certifies(Claim claim, std::span<const Region> pieces);

// How often this process has called the two functions above.
std::uint64_t calls();

}  // namespace mclpif::exact
