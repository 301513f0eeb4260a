#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "geometry/arc.hpp"

namespace mclpif {

// All the arcs of one region.
class Outline {
 public:
  Outline() = default;
  // A whole disk.
  explicit Outline(const Arc& disk) : arcs_{disk}, size_(1) {}
  // The two disks must meet, and must outlive this.
  Outline(const Disk& origin, const Disk& first, const Disk& second, double reach);

  // The enlarged disks, and then the caps.
  [[nodiscard]] std::span<const Arc> arcs() const { return {arcs_.data(), size_}; }
  // Arcs whose whole disks lie in the region.
  [[nodiscard]] std::span<const Arc> inner_disks() const { return arcs().last(size_ == 1 ? 1 : 2); }

 private:
  std::array<Arc, 4> arcs_;
  std::size_t size_ = 0;
};

bool meet(const Outline& a, const Outline& b);

// Whether three regions, which must meet in pairs, have a common point.
bool share_point(const Outline& a, const Outline& b, const Outline& c);

}  // namespace mclpif
