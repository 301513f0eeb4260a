#include "geometry/arc_list.hpp"

#include <cstdint>

#include "runtime/lanes.hpp"

// The tests here use & and | on purpose: a branch would stop them from being vectorised.
namespace mclpif {
namespace {

// Whether a condition may hold: 1 unless it surely fails.
using Maybe = LaneFlags;

Maybe maybe_positive(const RoughBound& bound, double value, int degree) {
  return bound.surely_negative(value, degree) ? 0 : 1;
}

// A disk's cone of zeros holds every direction.
Maybe maybe_in_cone(const RoughBound& bound, const Piece<double>& arc, const Vector<double>& way) {
  return maybe_positive(bound, cross(arc.from, way), 1) &
         maybe_positive(bound, cross(way, arc.to), 1);
}

struct Passage {
  Maybe leaves;
  Maybe enters;
};

// How an arc passes through a disk whose circle crosses its own. To leave the disk it must start
// inside or pass the nearest point, and must end outside or pass the farthest point.
Passage passage(const RoughBound& bound, const Piece<double>& arc, const Piece<double>& disk) {
  const RadicalAxis<double> axis = radical_axis(arc, disk);
  const double start_depth = twice(arc.radius) * dot(arc.from, axis.offset) - axis.level;
  const double end_depth = twice(arc.radius) * dot(arc.to, axis.offset) - axis.level;
  const Maybe nearest = maybe_in_cone(bound, arc, axis.offset);
  const Maybe farthest = maybe_in_cone(bound, arc, -1.0 * axis.offset);
  return {(nearest | maybe_positive(bound, start_depth, 2)) &
              (farthest | maybe_positive(bound, -end_depth, 2)),
          (farthest | maybe_positive(bound, -start_depth, 2)) &
              (nearest | maybe_positive(bound, end_depth, 2))};
}

// How `a` passes through the disk of `b`, at a point that is also on `b`.
Passage crossing_of(const Arc& a, const Arc& b) {
  const RoughBound bound = rough_bound(a, b);
  const Vector<double> apart = b.piece.centre - a.piece.centre;
  const double sum = a.piece.radius + b.piece.radius;
  const double difference = a.piece.radius - b.piece.radius;
  const Maybe circles_cross = maybe_positive(bound, sum * sum - dot(apart, apart), 2) &
                              maybe_positive(bound, dot(apart, apart) - difference * difference, 2);
  const Passage forth = passage(bound, a.piece, b.piece);
  const Passage back = passage(bound, b.piece, a.piece);
  return {circles_cross & forth.leaves & back.enters, circles_cross & forth.enters & back.leaves};
}

Maybe maybe_hole(const Arc& a, const Arc& b, const Arc& c) {
  const RoughBound bound = rough_bound(a, b, c);
  const RadicalCentre<double> centre(a.piece.radius, radical_axis(a.piece, b.piece),
                                     radical_axis(a.piece, c.piece));
  return maybe_positive(bound, centre.area, 2) & maybe_positive(bound, centre.twice_power, 6) &
         maybe_positive(bound, centre.first_weight, 4) &
         maybe_positive(bound, centre.second_weight, 4) &
         maybe_positive(bound, centre.third_weight, 4);
}

Maybe maybe_opposite(const Arc& a, const Arc& b) {
  const RoughBound bound = rough_bound(a, b);
  const Vector<double> apart = b.piece.centre - a.piece.centre;
  const double sum = a.piece.radius + b.piece.radius;
  return maybe_positive(bound, dot(apart, apart) - sum * sum, 2) &
         maybe_in_cone(bound, a.piece, apart) & maybe_in_cone(bound, b.piece, -1.0 * apart);
}

void append(std::vector<int>& found, int first, std::uint32_t lanes) {
  for_each_bit(lanes, [&](int lane) { found.push_back(first + lane); });
}

}  // namespace

Arc ArcList::Block::operator[](std::size_t lane) const {
  return {
      {{x[lane], y[lane]}, radius[lane], {from_x[lane], from_y[lane]}, {to_x[lane], to_y[lane]}},
      blur[lane],
      skew[lane]};
}

template <class Test, class Take>
void ArcList::scan(int begin, int end, const Test& test, const Take& take) const {
  vectorised<kLanes>([&](const auto& loop) {
    const Test local_test = test;
    for (int first = begin / kLanes * kLanes; first < end; first += kLanes) {
      const Block& block = blocks_[first / kLanes];
      const LaneFlags flags = loop([&](std::size_t lane) { return local_test(block[lane]); });
      const LaneFlags wanted = (LaneFlags{1} << std::min(end - first, kLanes)) -
                               (LaneFlags{1} << std::max(begin - first, 0));
      take(first, flags & (wanted * (kFirstFlag | kSecondFlag)));
    }
  });
}

void ArcList::crossing(const Arc& anchor, int begin, int end, std::vector<int>& left,
                       std::vector<int>& entered) const {
  left.clear();
  entered.clear();
  scan(
      begin, end,
      [anchor](const Arc& arc) {
        const Passage passes = crossing_of(anchor, arc);
        return passes.leaves * kFirstFlag | passes.enters * kSecondFlag;
      },
      [&](int first, LaneFlags flags) {
        append(left, first, first_flags(flags));
        append(entered, first, second_flags(flags));
      });
}

void ArcList::closing(const Arc& anchor, const Arc& left, int end, std::vector<int>& found) const {
  found.clear();
  scan(
      0, end,
      [anchor, left](const Arc& arc) {
        return crossing_of(left, arc).leaves & maybe_hole(anchor, left, arc);
      },
      [&](int first, LaneFlags flags) { append(found, first, first_flags(flags)); });
}

void ArcList::opposite(const Arc& anchor, int begin, int end, std::vector<int>& found) const {
  found.clear();
  scan(
      begin, end, [anchor](const Arc& arc) { return maybe_opposite(anchor, arc); },
      [&](int first, LaneFlags flags) { append(found, first, first_flags(flags)); });
}

}  // namespace mclpif
