#pragma once

namespace mclpif {

// A closed disk.
struct Disk {
  double x = 0;
  double y = 0;
  double radius = 0;

  friend bool operator==(const Disk&, const Disk&) = default;
};

// The points within `reach` of the common part of two disks, which must meet: an O-set. With equal
// disks it is a disk, whose radius is the exact sum of theirs and the reach.
struct Region {
  Disk first;
  Disk second;
  double reach = 0;

  friend bool operator==(const Region&, const Region&) = default;
};

inline Region around(const Disk& disk, double reach = 0) { return {disk, disk, reach}; }

}  // namespace mclpif
