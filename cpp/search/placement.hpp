#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/instance.hpp"

namespace mclpif::search {

// A point that a facility must cover.
struct Duty {
  int facility;
  int point;
};

enum class Verdict : std::uint8_t { placed, impossible, undecided };

// Moves `positions` until every duty and link is within its `accepted` limit, or proves that none
// are within the `provable` ones. `span` bounds the distance across the instance's extent.
Verdict place(const Instance& instance, std::span<const Duty> duties, std::span<const Link> links,
              double span, std::vector<Vec>& positions);

}  // namespace mclpif::search
