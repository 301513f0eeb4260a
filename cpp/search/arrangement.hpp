#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "search/instance.hpp"
#include "search/outline.hpp"

namespace mclpif::search {

// Lists of numbers, stored end to end.
class Lists {
 public:
  void add(std::span<const int> list) {
    items_.insert(items_.end(), list.begin(), list.end());
    starts_.push_back(items_.size());
  }
  [[nodiscard]] std::span<const int> operator[](std::size_t list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }
  [[nodiscard]] int size() const { return static_cast<int>(starts_.size()) - 1; }
  [[nodiscard]] std::size_t item_count() const { return items_.size(); }

 private:
  std::vector<int> items_;
  std::vector<std::size_t> starts_{0};
};

// The points' circles cut the plane into faces: a face is all positions that cover the same points.
//
// The circles are drawn a little too large, each by a different amount, which breaks all ties. A
// disk of that margin about any position then holds a face far wider than any rounding error. So
// for every position some face covers at least its points and has an outline that encloses it,
// and the position is within the `provable` radius of all points of that face.
struct Faces {
  // Face 0 covers nothing.
  Lists points;
  std::vector<Outline> outlines;
  // The adjacent faces that cover one more point. A face with none is maximal.
  Lists richer;
};

// The maximal sets of points that one facility can cover, and a position for each.
struct Sites {
  Lists points;
  std::vector<Vec> positions;
};

// How much an arrangement may take before it is given up.
struct ArrangementLimits {
  // Pairs of crossing or nested circles.
  std::size_t pairs = 0;
  // Points, summed over the faces that are kept.
  std::size_t items = 0;
  std::function<bool()> cancelled;
};

std::optional<Faces> find_faces(const Instance& instance, const ArrangementLimits& limits);
std::optional<Sites> find_sites(const Instance& instance, const ArrangementLimits& limits);

}  // namespace mclpif::search
