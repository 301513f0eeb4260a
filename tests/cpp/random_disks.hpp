#pragma once

#include <cstdint>
#include <vector>

#include "geometry/region.hpp"

namespace mclpif::testing {

// The same numbers on every platform.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  int below(int count) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return static_cast<int>((state_ >> 33U) % count);
  }

 private:
  std::uint64_t state_;
};

// Centres on a grid of `cells` squared, and radii from `least` to `most` cells. Coarse grids are
// full of ties and duplicates.
inline std::vector<Disk> random_disks(Dice& dice, int count, int cells, int least, int most,
                                      double cell = 1, double shift = 0) {
  std::vector<Disk> disks(count);
  for (Disk& disk : disks) {
    disk = {shift + cell * dice.below(cells), shift + cell * dice.below(cells),
            cell * (least + dice.below(most - least + 1))};
  }
  return disks;
}

}  // namespace mclpif::testing
