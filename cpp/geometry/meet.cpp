#include "geometry/meet.hpp"

#include "geometry/disks.hpp"
#include "geometry/outline.hpp"

namespace mclpif {
namespace {

Outline outline(const Disk& origin, const Region& region) {
  return {origin, region.first, region.second, region.reach};
}

}  // namespace

bool meet(const Disk& a, const Disk& b) { return within(a, b); }

bool meet(const Disk& a, const Disk& b, const Disk& c) {
  return within(a, b) && within(a, c) && within(b, c) &&
         !certified(Claim::disks, enlarged_disk(a, a, 0), enlarged_disk(a, b, 0),
                    enlarged_disk(a, c, 0));
}

bool meet(const Region& a, const Region& b) {
  return meet(outline(a.first, a), outline(a.first, b));
}

bool meet(const Region& a, const Region& b, const Region& c) {
  const Outline first = outline(a.first, a);
  const Outline second = outline(a.first, b);
  const Outline third = outline(a.first, c);
  return meet(first, second) && meet(first, third) && meet(second, third) &&
         share_point(first, second, third);
}

}  // namespace mclpif
