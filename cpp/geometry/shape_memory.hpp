#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <unordered_map>

#include "geometry/region.hpp"

namespace mclpif {

// Answers about up to three regions, which hold wherever the same shape recurs. Ties come from
// regular input, such as a grid, and there a few shapes recur all over.
class ShapeMemory {
 public:
  // Empty for a new question; valid until the next call.
  std::optional<bool>& answer(int question, std::span<const Region> regions);

 private:
  // The question, the number of regions, and the regions.
  using Key = std::array<double, 23>;
  struct Hash {
    std::size_t operator()(const Key& key) const;
  };

  std::unordered_map<Key, std::optional<bool>, Hash> answers_;
};

}  // namespace mclpif
