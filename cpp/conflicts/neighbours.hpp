#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conflicts/family.hpp"
#include "conflicts/index.hpp"
#include "runtime/stop.hpp"

namespace mclpif {

// Lists of points, end to end.
struct PointLists {
  std::vector<std::int64_t> starts{0};
  std::vector<int> points;

  [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }
  [[nodiscard]] std::span<const int> operator[](int list) const {
    return {points.data() + starts[list], points.data() + starts[list + 1]};
  }
  // Makes a list of the points that have been added since the last.
  void end_list() { starts.push_back(std::ssize(points)); }
};

// For each point, the others that do not conflict with it in a far-apart family, in no order.
// Throws TooLarge if they would take more than `memory` bytes.
PointLists neighbours(const ConflictIndex& index, Family family, double memory,
                      const StopFlag& stop);

}  // namespace mclpif
