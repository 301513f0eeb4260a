#include <algorithm>
#include <bit>
#include <cstdint>

#include "conflicts/cliques.hpp"
#include "conflicts/too_large.hpp"

// Points are coloured so that two of a colour are neither neighbours nor have one in common. Then
// the neighbours between two colours form a matching. Give each matched pair its own code of k
// bits, half of them set; set t takes the pair's first point if bit t is set, and else its second.
// No code contains another, so any two points from different pairs share one of the k sets.
namespace mclpif {
namespace {

constexpr const char* kCure = "use neighbours() or separate()";

struct Colouring {
  std::vector<int> colour_of;
  std::vector<std::vector<int>> classes;
};

Colouring colouring(const PointLists& neighbours, const StopFlag& stop) {
  Colouring result{std::vector<int>(neighbours.size(), kNone), {}};
  std::vector<int> barred_for;
  for (int point = 0; point < neighbours.size(); ++point) {
    stop.throw_if_requested();
    const auto bar = [&](int other) {
      if (result.colour_of[other] != kNone) {
        barred_for[result.colour_of[other]] = point;
      }
    };
    for (const int near : neighbours[point]) {
      bar(near);
      std::ranges::for_each(neighbours[near], bar);
    }
    const auto colour =
        std::ranges::find_if(barred_for, [&](int by) { return by != point; }) - barred_for.begin();
    if (colour == std::ssize(barred_for)) {
      barred_for.push_back(kNone);
      result.classes.emplace_back();
    }
    result.colour_of[point] = static_cast<int>(colour);
    result.classes[colour].push_back(point);
  }
  return result;
}

// The fewest bits that give so many codes.
unsigned code_length(std::size_t codes) {
  unsigned length = codes == 0 ? 1 : 2;
  for (std::uint64_t available = 2; available < codes; ++length) {
    available = available * (length + 1) / (length / 2 + 1);
  }
  return length;
}

// The next larger number with as many bits set.
std::uint64_t next_code(std::uint64_t code) {
  const int zeros = std::countr_zero(code);
  const std::uint64_t carried = code + (std::uint64_t{1} << zeros);
  return carried | ((code ^ carried) >> (zeros + 2));
}

void cover_two_colours(const PointLists& neighbours, const Colouring& colours, int first,
                       int second, PointLists& cliques) {
  std::vector<int> unmatched;
  std::vector<std::array<int, 2>> matched;
  for (const auto& [colour, other] : {std::array{first, second}, std::array{second, first}}) {
    for (const int point : colours.classes[colour]) {
      const std::span<const int> near = neighbours[point];
      const auto mate = std::ranges::find(near, other, [&](int i) { return colours.colour_of[i]; });
      if (mate == near.end()) {
        unmatched.push_back(point);
      } else if (colour == first) {
        matched.push_back({point, *mate});
      }
    }
  }
  const unsigned length = code_length(matched.size());
  for (unsigned bit = 0; bit < length && unmatched.size() + matched.size() > 1; ++bit) {
    cliques.points.insert(cliques.points.end(), unmatched.begin(), unmatched.end());
    std::uint64_t code = (std::uint64_t{1} << (length / 2)) - 1;
    for (const auto& pair : matched) {
      cliques.points.push_back(pair[(code >> bit) & 1U]);
      code = next_code(code);
    }
    cliques.end_list();
  }
}

}  // namespace

PointLists colouring_cover(const PointLists& neighbours, double memory, const StopFlag& stop) {
  const auto require_room_for = [&](std::size_t colours) {
    const double points = neighbours.size();
    const auto count = static_cast<double>(colours);
    const double sets_each = count * code_length(neighbours.size() / colours);
    require_room(points * sets_each * sizeof(int), memory, "the cliques", kCure);
  };
  // Refusing early saves a colouring, which is slow where there are many neighbours.
  std::size_t most_neighbours = 0;
  for (int point = 0; point < neighbours.size(); ++point) {
    most_neighbours = std::max(most_neighbours, neighbours[point].size());
  }
  require_room_for(most_neighbours + 1);
  const Colouring colours = colouring(neighbours, stop);
  require_room_for(colours.classes.size());

  PointLists cliques;
  for (int first = 0; first < std::ssize(colours.classes); ++first) {
    if (const std::vector<int>& points = colours.classes[first]; points.size() > 1) {
      cliques.points.insert(cliques.points.end(), points.begin(), points.end());
      cliques.end_list();
    }
    for (int second = 0; second < first; ++second) {
      stop.throw_if_requested();
      cover_two_colours(neighbours, colours, first, second, cliques);
    }
  }
  return cliques;
}

}  // namespace mclpif
