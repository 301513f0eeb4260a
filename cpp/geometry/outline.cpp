#include "geometry/outline.hpp"

#include "geometry/disks.hpp"

namespace mclpif {
namespace {

bool surely_overlap(const Outline& a, const Outline& b) {
  for (const Arc& first : a.inner_disks()) {
    for (const Arc& second : b.inner_disks()) {
      const Vector<double> apart = first.piece.centre - second.piece.centre;
      const double sum = first.piece.radius + second.piece.radius;
      if (rough_bound(first, second).surely_positive(sum * sum - dot(apart, apart), 2)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

Outline::Outline(const Disk& origin, const Disk& first, const Disk& second, double reach) {
  if (nested(first, second)) {
    arcs_[size_++] = enlarged_disk(origin, first.radius <= second.radius ? first : second, reach);
    return;
  }
  const auto [left, right] = caps_of(origin, first, second, corners_of(first, second), reach);
  arcs_ = {enlarged_disk(origin, first, reach), enlarged_disk(origin, second, reach), left, right};
  size_ = arcs_.size();
}

bool meet(const Outline& a, const Outline& b) {
  if (surely_overlap(a, b)) {
    return true;
  }
  for (const Arc& first : a.arcs()) {
    for (const Arc& second : b.arcs()) {
      if (certified(Claim::regions, first, second)) {
        return false;
      }
    }
  }
  return true;
}

bool share_point(const Outline& a, const Outline& b, const Outline& c) {
  for (const Arc& first : a.arcs()) {
    for (const Arc& second : b.arcs()) {
      for (const Arc& third : c.arcs()) {
        if (certified(Claim::regions, first, second, third)) {
          return false;
        }
      }
    }
  }
  return true;
}

}  // namespace mclpif
