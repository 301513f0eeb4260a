// Outlines, faces and coverage against plain distance arithmetic.
#include <boost/core/lightweight_test.hpp>

#include "search/arrangement.hpp"
#include "search/coverage.hpp"
#include "search/random_instance.hpp"

using namespace mclpif::search;
using mclpif::testing::random_frame;

namespace {

bool holds(const Outline& outline, Vec at) {
  for (int side = 0; side < Outline::kSides; ++side) {
    if (dot(at, Outline::direction(side)) > outline.reach[side]) {
      return false;
    }
  }
  return true;
}

void outlines_keep_a_point_that_all_their_disks_touch(Random& random) {
  const Vec at = random.in_disk(random.chance(0.5) ? 1 : 1e4);
  Outline outline = Outline::of_disk(at, 3);
  for (int disk = 0; disk < 5; ++disk) {
    const Vec centre = at + random.in_disk(2);
    outline.intersect(Outline::of_disk(centre, length(centre - at)));
    BOOST_TEST(outline.tighten());
  }
  BOOST_TEST(holds(outline, at));
  BOOST_TEST(holds(outline.grown(1), at + Outline::direction(random.below(Outline::kSides))));
  BOOST_TEST(!outline.may_meet(Outline::of_disk(at + Vec{5, 0}, 1)));
}

void every_position_has_a_face(Random& random) {
  const Frame frame = random_frame(random, 14, 1);
  const Instance& instance = frame.instance();
  const Faces faces = find_faces(instance, {1000, 100'000, [] { return false; }}).value_or(Faces{});
  for (int trial = 0; trial < 40; ++trial) {
    // Midpoints of grid points are where circles touch and cross.
    const Vec at = (random.pick(instance.points).at + random.pick(instance.points).at) * 0.5;
    bool found = false;
    for (int face = 0; face < faces.points.size() && !found; ++face) {
      found = holds(faces.outlines[face], at);
      for (int i = 0; i < instance.point_count() && found; ++i) {
        const double distance = length(at - instance.points[i].at);
        const double radius = instance.points[i].radius;
        found = faces.covers(face, i) ? distance <= Instance::provable(radius) : distance > radius;
      }
    }
    BOOST_TEST(found);
  }
}

double plain_weight(const Instance& instance, const std::vector<Vec>& positions) {
  double weight = 0;
  for (const Demand& point : instance.points) {
    const auto covers = [&](Vec at) { return length(at - point.at) <= point.radius; };
    weight += std::ranges::any_of(positions, covers) ? point.weight : 0;
  }
  return weight;
}

void coverage_follows_kept_and_undone_moves(Random& random) {
  const Frame frame = random_frame(random, 700, 5, 20);
  const Terrain terrain(frame.instance());
  std::vector<Vec> positions(5);
  Coverage coverage(terrain, positions);
  for (int step = 0; step < 100; ++step) {
    std::vector<Vec> moved = positions;
    for (int j = random.below(5); j < 5; j += 2) {
      coverage.move(j, moved[j] = random.in_disk(3));
    }
    BOOST_TEST_EQ(coverage.weight() + coverage.gain(), plain_weight(frame.instance(), moved));
    coverage.match();
    if (random.chance(0.5)) {
      coverage.keep();
      positions = moved;
    } else {
      coverage.undo();
    }
  }
}

}  // namespace

int main() {
  Random random(1);
  for (int trial = 0; trial < 500; ++trial) {
    outlines_keep_a_point_that_all_their_disks_touch(random);
  }
  for (int trial = 0; trial < 40; ++trial) {
    every_position_has_a_face(random);
  }
  coverage_follows_kept_and_undone_moves(random);
  return boost::report_errors();
}
