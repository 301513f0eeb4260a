#pragma once

#include <vector>

#include "search/instance.hpp"

namespace mclpif::search {

// Gives facilities points of their own by augmenting paths. `any_point(j, test)` must return
// whether test(i) holds for some point i that facility j may take.
template <class AnyPoint>
class OwnPointMatcher {
 public:
  // `own` holds each facility's point, or -1; those that are there stay matched.
  OwnPointMatcher(const Instance& instance, std::vector<int>& own, AnyPoint any_point)
      : instance_(instance), own_(own), any_point_(any_point) {}

  // How many facilities that need a point are left without.
  int complete() {
    int unmatched = 0;
    for (int j = 0; j < instance_.facility_count(); ++j) {
      if (own_[j] < 0 && instance_.facilities[j].needs_point) {
        visited_.clear();
        unmatched += augment(j) ? 0 : 1;
      }
    }
    return unmatched;
  }

 private:
  bool augment(int j) {
    const auto take_if = [&](bool possible, int i) {
      own_[j] = possible ? i : own_[j];
      return possible;
    };
    const auto take_spare = [&](int i) {
      return take_if(i != own_[j] && std::ranges::count(own_, i) < instance_.points[i].copies, i);
    };
    if (any_point_(j, take_spare)) {
      return true;
    }
    visited_.resize(own_.size());
    visited_[j] = true;
    return any_point_(j, [&](int i) { return take_if(i != own_[j] && evict_from(i), i); });
  }

  bool evict_from(int i) {
    for (int k = 0; k < instance_.facility_count(); ++k) {
      if (own_[k] == i && !visited_[k] && augment(k)) {
        return true;
      }
    }
    return false;
  }

  const Instance& instance_;
  std::vector<int>& own_;
  AnyPoint any_point_;
  std::vector<bool> visited_;
};

}  // namespace mclpif::search
