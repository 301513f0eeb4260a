#pragma once

#include <array>

namespace mclpif {

// A kind of conflict. With `group_size` 2, at least one group has two points.
struct Family {
  int own = 0;
  int groups = 0;
  int group_size = 1;

  [[nodiscard]] int regions() const { return own + groups; }
  [[nodiscard]] int columns() const { return own + groups * group_size; }
  // Whether it says no more than that two points are far apart.
  [[nodiscard]] bool is_far_apart() const { return columns() == 2; }

  friend bool operator==(const Family&, const Family&) = default;
};

// Marks the missing second point of a group, and unused columns.
constexpr int kNone = -1;

// A conflict among sites: the own sites and then the groups, in the columns of a row but in no
// order. It stands for every way to choose distinct points from those sites.
using Pattern = std::array<int, 6>;

}  // namespace mclpif
