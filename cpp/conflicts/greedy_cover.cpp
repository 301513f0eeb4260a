#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "conflicts/cliques.hpp"
#include "conflicts/too_large.hpp"

namespace mclpif {
namespace {

using Bits = std::vector<std::uint64_t>;

std::uint64_t bit_of(int point) { return std::uint64_t{1} << (static_cast<unsigned>(point) % 64); }
void insert(Bits& bits, int point) { bits[point / 64] |= bit_of(point); }
void erase(Bits& bits, int point) { bits[point / 64] &= ~bit_of(point); }

// The first point in both sets, in word `word` or later.
int first_in_both(const Bits& a, const Bits& b, std::size_t word = 0) {
  for (; word < a.size(); ++word) {
    if (const std::uint64_t both = a[word] & b[word]; both != 0) {
      return static_cast<int>(word * 64) + std::countr_zero(both);
    }
  }
  return kNone;
}

class GreedyCover {
 public:
  explicit GreedyCover(const PointLists& neighbours) {
    Bits all((neighbours.size() + 63) / 64);
    for (int point = 0; point < neighbours.size(); ++point) {
      insert(all, point);
    }
    far_.assign(neighbours.size(), all);
    for (int point = 0; point < neighbours.size(); ++point) {
      erase(far_[point], point);
      for (const int near : neighbours[point]) {
        erase(far_[point], near);
      }
    }
    uncovered_ = far_;
  }

  [[nodiscard]] bool has_uncovered_pair(int point) const {
    return first_in_both(uncovered_[point], uncovered_[point]) != kNone;
  }

  void add_clique(int seed, PointLists& cliques) {
    candidates_ = untried_ = far_[seed];
    useful_.assign(candidates_.size(), 0);
    twice_useful_ = members_ = useful_;
    for (int member = seed; member != kNone; member = next_member()) {
      cliques.points.push_back(member);
      insert(members_, member);
      for (std::size_t word = 0; word < candidates_.size(); ++word) {
        candidates_[word] &= far_[member][word];
        twice_useful_[word] |= useful_[word] & uncovered_[member][word];
        useful_[word] |= uncovered_[member][word];
      }
    }
    const std::span clique(cliques.points.begin() + cliques.starts.back(), cliques.points.end());
    std::ranges::sort(clique);
    for (const int member : clique) {
      for (std::size_t word = 0; word < members_.size(); ++word) {
        uncovered_[member][word] &= ~members_[word];
      }
    }
    cliques.end_list();
  }

 private:
  // For choice one that covers new pairs, then one that could start a new pair, then any.
  int next_member() {
    for (const Bits* wanted : {&twice_useful_, &useful_}) {
      if (const int member = first_in_both(candidates_, *wanted); member != kNone) {
        return member;
      }
    }
    for (int point = first_in_both(candidates_, untried_); point != kNone;
         point = first_in_both(candidates_, untried_, point / 64)) {
      erase(untried_, point);
      if (first_in_both(candidates_, uncovered_[point], point / 64) != kNone) {
        return point;
      }
    }
    return first_in_both(candidates_, candidates_);
  }

  std::vector<Bits> far_;
  std::vector<Bits> uncovered_;
  // Of the clique being built: the points far from all its members, and those in an uncovered pair
  // with at least one member, and with at least two.
  Bits members_;
  Bits candidates_;
  Bits useful_;
  Bits twice_useful_;
  Bits untried_;
};

}  // namespace

PointLists greedy_cover(const PointLists& neighbours, double memory, const StopFlag& stop) {
  GreedyCover cover(neighbours);
  PointLists cliques;
  for (int seed = 0; seed < neighbours.size(); ++seed) {
    while (cover.has_uncovered_pair(seed)) {
      stop.throw_if_requested();
      cover.add_clique(seed, cliques);
    }
    require_room(static_cast<double>(cliques.points.capacity()) * sizeof(int), memory,
                 "the cliques", "use neighbours() or separate()");
  }
  return cliques;
}

PointLists clique_cover(const PointLists& neighbours, double memory, const StopFlag& stop) {
  // The greedy choice takes cubic time, but colouring gains little where neighbours are many.
  const std::int64_t points = neighbours.size();
  const bool is_dense = 200 * std::ssize(neighbours.points) > points * points;
  return points <= (is_dense ? 10'000 : 2'000) ? greedy_cover(neighbours, memory, stop)
                                               : colouring_cover(neighbours, memory, stop);
}

}  // namespace mclpif
