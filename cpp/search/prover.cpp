#include "search/prover.hpp"

#include "search/coarsening.hpp"
#include "search/trees.hpp"
#include "search/wide_bounds.hpp"

namespace mclpif::search {
namespace {

// These keep the faces under about 600 MB, and their making under a third of the time.
constexpr double kMostPairs = 5e5;
constexpr double kMostItems = 6e7;
constexpr double kPairsEachSecond = 6e4;
constexpr double kItemsEachSecond = 6e6;
// All trees of up to 14 facilities that are not fixed.
constexpr std::size_t kMostTrees = 5000;

}  // namespace

Prover::Prover(const Terrain& terrain, const WeightScale& scale, Incumbent& incumbent, int threads,
               double seconds)
    : terrain_(terrain),
      incumbent_(incumbent),
      threads_(threads),
      seconds_(seconds),
      bound_(terrain.total),
      relaxed_incumbent_(scale) {}

void Prover::advance(Watch& watch, double pause, double deadline, std::int64_t most_nodes) {
  if (!std::exchange(prepared_, true)) {
    const double started = watch.seconds();
    prepare(watch, deadline);
    pause = std::min(deadline, pause + watch.seconds() - started);
  }
  if (unlinked_ && !unlinked_->finished()) {
    // Once it has a plan that beats ours, it can lower the bound but no longer prove ours best.
    const bool hopeful = relaxed_incumbent_.target() <= incumbent_.target();
    const double share = linked_started_ && !linked_ ? 1 : (hopeful ? 0.5 : 0.1);
    advance_unlinked(watch, watch.seconds() + (share * (pause - watch.seconds())), most_nodes);
  }
  if (!faces_ || bound_ < incumbent_.target()) {
    return;
  }
  if (!std::exchange(linked_started_, true)) {
    start_linked();
  }
  if (linked_) {
    linked_->advance(watch, pause, most_nodes);
    bound_ = std::min(bound_, linked_->bound());
  }
}

void Prover::prepare(Watch& watch, double deadline) {
  const Instance& instance = terrain_.instance;
  const double started = watch.seconds();
  const double budget = (deadline - started) / 2;
  const auto until = [&](double share) {
    return [&watch, end = started + (share * budget)] { return watch.past(end); };
  };
  // Examining a position takes about this long: it visits the blocks along a circle.
  const double position_seconds = 5e-7 + (1e-7 * std::sqrt(typical_cover(terrain_).points));
  const int effort = static_cast<int>(std::min(seconds_, 15.0) / position_seconds / 2);
  if (instance.point_count() > 100) {
    bound_ = std::min(bound_, reach_bound(terrain_, effort / 10, until(0.1)));
  }
  const double enough = std::max(seconds_, 0.05);
  faces_ = find_faces(
      instance, {.pairs = static_cast<std::size_t>(std::min(kMostPairs, enough * kPairsEachSecond)),
                 .items = static_cast<std::size_t>(std::min(kMostItems, enough * kItemsEachSecond)),
                 .cancelled = until(0.7)});
  if (!faces_) {
    bound_ = std::min(bound_, priced_bound(terrain_, incumbent_.target(), effort, until(1)));
  } else if (instance.tree || !instance.links.empty()) {
    relaxed_ = instance;
    relaxed_.links.clear();
    relaxed_.tree = false;
    for (Facility& facility : relaxed_.facilities) {
      facility.needs_point = false;
    }
    unlinked_.emplace(relaxed_terrain_.emplace(relaxed_), *faces_,
                      std::vector<std::vector<Link>>(1), relaxed_incumbent_, threads_);
  }
}

void Prover::advance_unlinked(Watch& watch, double pause, std::int64_t most_nodes) {
  relaxed_incumbent_.raise_target(incumbent_.target());
  unlinked_->advance(watch, pause, most_nodes);
  const std::optional<Plan> best = relaxed_incumbent_.best();
  bound_ = std::min(bound_, std::max(unlinked_->bound(), best ? best->weight : -HUGE_VAL));
}

void Prover::start_linked() {
  const Instance& instance = terrain_.instance;
  auto graphs = instance.tree ? distinct_trees(instance, kMostTrees)
                              : std::vector<std::vector<Link>>{instance.links};
  if (!graphs.empty()) {
    linked_.emplace(terrain_, *faces_, std::move(graphs), incumbent_, threads_);
  }
}

bool Prover::exhausted() const {
  return prepared_ && (linked_ ? linked_->finished() : !unlinked_ || unlinked_->finished());
}

std::int64_t Prover::nodes() const {
  return (unlinked_ ? unlinked_->nodes() : 0) + (linked_ ? linked_->nodes() : 0);
}

}  // namespace mclpif::search
