#pragma once

#include "conflicts/neighbours.hpp"
#include "runtime/stop.hpp"

// Sets of points of which no two are neighbours, such that every two points that are not
// neighbours share a set. All throw TooLarge if the sets would take more than `memory` bytes.
namespace mclpif {

// Whichever of the two below suits the number of points.
PointLists clique_cover(const PointLists& neighbours, double memory, const StopFlag& stop);

// Maximal sets, chosen greedily. It keeps two bits for each pair of points.
PointLists greedy_cover(const PointLists& neighbours, double memory, const StopFlag& stop);

// With d neighbours a point, O(d^2 log n) sets of O(n d log n) points in all.
PointLists colouring_cover(const PointLists& neighbours, double memory, const StopFlag& stop);

}  // namespace mclpif
