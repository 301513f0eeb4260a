#pragma once

#include <span>
#include <vector>

#include "geometry/arc.hpp"
#include "geometry/region.hpp"

// A position for a facility that suits most of the regions about it. Every certificate has a
// tangent that cuts this position off, so separation can start from the few arcs that have one.
namespace mclpif {

// A point that a facility serves in part.
struct Served {
  // One less its value of z.
  double shortfall = 0;
  const Disk* disk = nullptr;
};

struct Witness {
  Disk position;
  // Whether it is proved to lie in all the regions, so that there is no conflict among them.
  bool suits_all = false;
};

// `star` holds the points of the facility and then those of each neighbour, by rising shortfall.
// Only the first list may be empty, and not if it is alone.
Witness find_witness(const std::vector<std::span<const Served>>& star, double link_range);

// Whether the arc may have a tangent that cuts off the origin.
bool faces_origin(const Arc& arc);

}  // namespace mclpif
