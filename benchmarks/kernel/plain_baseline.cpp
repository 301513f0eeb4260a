// The baseline for the kernel: one thread, plain floating point, and nested loops over the regions
// with a table of which pairs meet. It shares no code with the kernel.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

namespace {

// Lets a point that was computed on a boundary count as inside.
constexpr double kSlack = 1e-12;

struct Point {
  double x = 0;
  double y = 0;
};

struct Circle {
  Point centre;
  double radius = 0;
};

double squared_distance(Point a, Point b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

bool inside(const Circle& circle, Point point) {
  return squared_distance(circle.centre, point) <= circle.radius * circle.radius + kSlack;
}

bool cross(const Circle& a, const Circle& b, std::array<Point, 2>& points) {
  const double squared = squared_distance(a.centre, b.centre);
  const double along = (squared + a.radius * a.radius - b.radius * b.radius) / (2 * squared);
  const double height_squared = a.radius * a.radius / squared - along * along;
  if (squared == 0 || height_squared < 0) {
    return false;
  }
  const double height = std::sqrt(height_squared);
  const Point axis{b.centre.x - a.centre.x, b.centre.y - a.centre.y};
  const Point middle{a.centre.x + along * axis.x, a.centre.y + along * axis.y};
  points = {{{middle.x - height * axis.y, middle.y + height * axis.x},
             {middle.x + height * axis.y, middle.y - height * axis.x}}};
  return true;
}

struct Region {
  int first = 0;
  int second = 0;
  bool is_own = false;
  // One disk, or two enlarged disks and two caps.
  std::vector<Circle> circles;
  Point inner;

  [[nodiscard]] bool holds(Point point) const {
    if (!inside(circles[0], point)) {
      return false;
    }
    if (circles.size() == 1) {
      return true;
    }
    return inside(circles[1], point) &&
           (inside(circles[2], point) || inside(circles[3], point) ||
            !(beyond_corner(circles[2].centre, point) || beyond_corner(circles[3].centre, point)));
  }

  // Whether the corner is the lens's nearest point.
  [[nodiscard]] bool beyond_corner(Point corner, Point point) const {
    const auto turn = [&](Point from, Point to) {
      return (corner.x - from.x) * (to.y - corner.y) - (corner.y - from.y) * (to.x - corner.x);
    };
    const double side = turn(circles[1].centre, circles[0].centre);
    return turn(circles[0].centre, point) * side > 0 && turn(circles[1].centre, point) * side < 0;
  }
};

// Tries each crossing of the two boundaries.
template <class Accept>
bool any_crossing(const Region& a, const Region& b, const Accept& accept) {
  std::array<Point, 2> points;
  for (const Circle& first : a.circles) {
    for (const Circle& second : b.circles) {
      if (cross(first, second, points) && std::ranges::any_of(points, [&](Point point) {
            return accept(point) && a.holds(point) && b.holds(point);
          })) {
        return true;
      }
    }
  }
  return false;
}

bool meet(const Region& a, const Region& b) {
  return a.holds(b.inner) || b.holds(a.inner) || any_crossing(a, b, [](Point) { return true; });
}

bool meet(const Region& a, const Region& b, const Region& c) {
  const auto in = [](const Region& region) {
    return [&region](Point point) { return region.holds(point); };
  };
  return (b.holds(a.inner) && c.holds(a.inner)) || (a.holds(b.inner) && c.holds(b.inner)) ||
         (a.holds(c.inner) && b.holds(c.inner)) || any_crossing(a, b, in(c)) ||
         any_crossing(a, c, in(b)) || any_crossing(b, c, in(a));
}

bool overlap(const Region& a, const Region& b) {
  return a.first == b.first || a.first == b.second || a.second == b.first || a.second == b.second;
}

class Loops {
 public:
  // Regions are numbered: own points, then groups of one, then groups of two.
  Loops(const std::vector<Point>& points, double radius, double link_range)
      : points_(static_cast<int>(points.size())) {
    for (const bool is_own : {true, false}) {
      for (int i = 0; i < points_; ++i) {
        regions_.push_back(
            {i, i, is_own, {{points[i], radius + (is_own ? 0 : link_range)}}, points[i]});
      }
    }
    std::array<Point, 2> corners;
    for (int i = 0; i < points_; ++i) {
      for (int j = i + 1; j < points_; ++j) {
        if (cross({points[i], radius}, {points[j], radius}, corners)) {
          const Point middle{(points[i].x + points[j].x) / 2, (points[i].y + points[j].y) / 2};
          regions_.push_back({i,
                              j,
                              false,
                              {{points[i], radius + link_range},
                               {points[j], radius + link_range},
                               {corners[0], link_range},
                               {corners[1], link_range}},
                              middle});
        }
      }
    }
    meets_.assign(regions_.size(), std::vector<char>(regions_.size()));
    for (std::size_t a = 0; a < regions_.size(); ++a) {
      for (std::size_t b = a; b < regions_.size(); ++b) {
        meets_[a][b] = meets_[b][a] = meet(regions_[a], regions_[b]) ? 1 : 0;
      }
    }
  }

  void count(bool minimal, std::int64_t* counts) const {
    const int size = static_cast<int>(regions_.size());
    for (int a = 0; a < size; ++a) {
      for (int b = a + 1; b < size; ++b) {
        if (overlap(regions_[a], regions_[b])) {
          continue;
        }
        if (meets_[a][b] == 0) {
          record(std::array{a, b}, minimal, counts);
          continue;
        }
        for (int c = b + 1; c < size; ++c) {
          if (meets_[a][c] != 0 && meets_[b][c] != 0 && !overlap(regions_[a], regions_[c]) &&
              !overlap(regions_[b], regions_[c]) && !all_meet(std::array{a, b, c})) {
            record(std::array{a, b, c}, minimal, counts);
          }
        }
      }
    }
  }

 private:
  [[nodiscard]] bool all_meet(const std::array<int, 2>& chosen) const {
    return meets_[chosen[0]][chosen[1]] != 0;
  }
  [[nodiscard]] bool all_meet(const std::array<int, 3>& chosen) const {
    return meet(regions_[chosen[0]], regions_[chosen[1]], regions_[chosen[2]]);
  }

  template <std::size_t kRegions>
  void record(const std::array<int, kRegions>& chosen, bool minimal, std::int64_t* counts) const {
    std::size_t own = 0;
    bool has_pair = false;
    for (std::size_t i = 0; i < kRegions; ++i) {
      const Region& region = regions_[chosen[i]];
      own += region.is_own ? 1 : 0;
      has_pair |= region.first != region.second;
      for (const int kept : {region.first, region.second}) {
        std::array<int, kRegions> fewer = chosen;
        fewer[i] = points_ + kept;
        if (minimal && region.first != region.second && !all_meet(fewer)) {
          return;
        }
      }
    }
    ++counts[(own * 4 + (kRegions - own)) * 2 + (has_pair ? 1 : 0)];
  }

  int points_;
  std::vector<Region> regions_;
  std::vector<std::vector<char>> meets_;
};

}  // namespace

// For distinct points with one radius. `counts` is indexed [own points][groups][has a pair].
extern "C" void count_conflicts(const double* coordinates, int size, double radius,
                                double link_range, bool minimal, std::int64_t* counts) {
  std::vector<Point> points(size);
  for (Point& point : points) {
    point = {coordinates[0], coordinates[1]};
    coordinates += 2;
  }
  Loops(points, radius, link_range).count(minimal, counts);
}
