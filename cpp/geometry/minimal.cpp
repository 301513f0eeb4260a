#include "geometry/minimal.hpp"

#include "geometry/disks.hpp"
#include "geometry/outline.hpp"

namespace mclpif {
namespace {

// Whether each disk of the cap's lens, enlarged, meets each disk of the other region.
bool disks_meet_across(const Arc& cap, const Arc& other) {
  // The reaches are equal or one is 0, so their sum is exact.
  const double reach = cap.reach + other.reach;
  const auto meets_both = [&](const Disk& disk) {
    return within(*cap.first, disk, reach) && within(*cap.second, disk, reach);
  };
  return meets_both(*other.first) && (!other.piece.is_cap || meets_both(*other.second));
}

bool needs_both_disks(const Disk& origin, const Arc& cap, const Arc& other_cap) {
  const Outline other(origin, *other_cap.first, *other_cap.second, other_cap.reach);
  return meet(Outline(enlarged_disk(origin, *cap.first, cap.reach)), other) &&
         meet(Outline(enlarged_disk(origin, *cap.second, cap.reach)), other);
}

// The circles must meet in pairs for a true answer to mean anything.
bool needs_all_disks(const Disk& origin, const Arc& arc, const Arc& b, const Arc& c) {
  return !arc.piece.is_cap ||
         (!certified(Claim::disks, enlarged_disk(origin, *arc.first, arc.reach), b, c) &&
          !certified(Claim::disks, enlarged_disk(origin, *arc.second, arc.reach), b, c));
}

}  // namespace

bool is_minimal_conflict(const Disk& origin, const Arc& a, const Arc& b) {
  if (!a.piece.is_cap && !b.piece.is_cap) {
    return certified(Claim::disks, a, b);
  }
  const Arc& cap = a.piece.is_cap ? a : b;
  const Arc& other = a.piece.is_cap ? b : a;
  return disks_meet_across(cap, other) && certified(Claim::regions, cap, other) &&
         (!other.piece.is_cap ||
          (needs_both_disks(origin, cap, other) && needs_both_disks(origin, other, cap)));
}

bool is_minimal_conflict(const Disk& origin, const Arc& a, const Arc& b, const Arc& c) {
  return needs_all_disks(origin, a, b, c) && needs_all_disks(origin, b, c, a) &&
         needs_all_disks(origin, c, a, b) && !certified(Claim::disks, a, b) &&
         !certified(Claim::disks, a, c) && !certified(Claim::disks, b, c) &&
         certified(Claim::anticlockwise, a, b, c);
}

}  // namespace mclpif
