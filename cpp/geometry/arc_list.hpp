#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "geometry/arc.hpp"

namespace mclpif {

// Arcs laid out for vector code, with filters for the search for minimal conflicts. A filter lists
// the positions, from `begin` up to `end`, of all arcs that pass and of those in doubt.
//
// Each side of a minimal conflict's hole lies within one arc (see minimal.hpp). So going round an
// arc anticlockwise, one leaves the disk of the next arc and then enters that of the last.
class ArcList {
 public:
  static constexpr int kLanes = 8;

  void clear() { size_ = 0; }
  void add(const Arc& arc);
  [[nodiscard]] int size() const { return size_; }

  // The arcs that `anchor` leaves, and those that it enters, at a point that is on both arcs.
  void crossing(const Arc& anchor, int begin, int end, std::vector<int>& left,
                std::vector<int>& entered) const;
  // The arcs that close a hole with `anchor` and an arc that it leaves.
  void closing(const Arc& anchor, const Arc& left, int end, std::vector<int>& found) const;
  // The arcs that are a certificate with `anchor`.
  void opposite(const Arc& anchor, int begin, int end, std::vector<int>& found) const;

 private:
  struct alignas(64) Block {
    std::array<double, kLanes> x, y, radius, from_x, from_y, to_x, to_y, blur, skew;

    [[nodiscard]] Arc operator[](std::size_t lane) const;
  };

  template <class Test, class Take>
  void scan(int begin, int end, const Test& test, const Take& take) const;

  std::vector<Block> blocks_;
  int size_ = 0;
};

inline void ArcList::add(const Arc& arc) {
  const auto position = static_cast<std::size_t>(size_++);
  if (position / kLanes == blocks_.size()) {
    blocks_.emplace_back();
  }
  Block& block = blocks_[position / kLanes];
  const std::size_t lane = position % kLanes;
  block.x[lane] = arc.piece.centre.x;
  block.y[lane] = arc.piece.centre.y;
  block.radius[lane] = arc.piece.radius;
  block.from_x[lane] = arc.piece.from.x;
  block.from_y[lane] = arc.piece.from.y;
  block.to_x[lane] = arc.piece.to.x;
  block.to_y[lane] = arc.piece.to.y;
  block.blur[lane] = arc.blur;
  block.skew[lane] = arc.skew;
}

}  // namespace mclpif
