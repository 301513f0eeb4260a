#pragma once

#include "geometry/region.hpp"

// Whether regions have a common point, exactly, for any finite doubles below 1e150. Touching
// counts.
namespace mclpif {

bool meet(const Disk& a, const Disk& b);
bool meet(const Disk& a, const Disk& b, const Disk& c);

bool meet(const Region& a, const Region& b);
bool meet(const Region& a, const Region& b, const Region& c);

}  // namespace mclpif
