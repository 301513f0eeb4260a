#pragma once

#include <cstdint>
#include <optional>

#include "search/tree_search.hpp"

namespace mclpif::search {

// Lowers the bound by every means that suits the instance's size.
class Prover {
 public:
  // `seconds` is about how long it will get in all.
  Prover(const Terrain& terrain, const WeightScale& scale, Incumbent& incumbent, int threads,
         double seconds);

  // Goes on until `pause` or for about `most_nodes`. Steps that cannot be resumed may run on until
  // `deadline`.
  void advance(Watch& watch, double pause, double deadline, std::int64_t most_nodes);

  // No plan that reaches the incumbent's target is heavier than this.
  [[nodiscard]] double bound() const { return bound_; }
  // Whether more time would be of no use.
  [[nodiscard]] bool exhausted() const;
  [[nodiscard]] bool searched_everything() const { return linked_ && linked_->finished(); }
  [[nodiscard]] std::int64_t nodes() const;

 private:
  void prepare(Watch& watch, double deadline);
  void advance_unlinked(Watch& watch, double pause, std::int64_t most_nodes);
  void start_linked();

  const Terrain& terrain_;
  Incumbent& incumbent_;
  int threads_;
  double seconds_;
  double bound_;
  bool prepared_ = false;
  std::optional<Faces> faces_;

  // The same points and facilities with no links and no need for own points. Its search has all
  // symmetries to use, so it is far quicker wherever the links cost nothing.
  Instance relaxed_;
  std::optional<Terrain> relaxed_terrain_;
  Incumbent relaxed_incumbent_;
  std::optional<TreeSearch> unlinked_;

  bool linked_started_ = false;
  std::optional<TreeSearch> linked_;
};

}  // namespace mclpif::search
