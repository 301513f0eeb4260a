#include "search/tree_search.hpp"

#include "runtime/parallel.hpp"

namespace mclpif::search {
namespace {

constexpr std::size_t kMostHeapBytes = 400'000'000;

// An overestimate, since nodes share domains.
std::size_t bytes_of(const Node& node) {
  std::size_t bytes = sizeof(Node) + (node.prices.size() * sizeof(double));
  for (const int j : node.orbits->leaders) {
    bytes += (2 * sizeof(Domain)) + (node.domains[j]->faces.size() * sizeof(int));
  }
  return bytes;
}

}  // namespace

TreeSearch::TreeSearch(const Terrain& terrain, const Faces& faces,
                       std::vector<std::vector<Link>> graphs, Incumbent& incumbent, int threads)
    : instance_(terrain.instance), incumbent_(incumbent), graphs_(std::move(graphs)) {
  explorers_.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) {
    explorers_.emplace_back(terrain, faces, incumbent);
  }
}

void TreeSearch::advance(Watch& watch, double deadline, std::int64_t most_nodes) {
  const std::int64_t first_node = nodes_;
  const std::function<bool()> stopped = [&] {
    return nodes_ - first_node >= most_nodes || watch.past(deadline);
  };
  // Starting threads would take longer than an easy search does.
  const int threads = nodes_ < 20 ? 1 : static_cast<int>(explorers_.size());
  run_on_threads(threads, [&](int thread) {
    std::vector<Node> stack;
    while (take(explorers_[thread], stack, stopped)) {
      // Short dives lower the bound, as the best node comes first; long ones cost less.
      const std::int64_t dive = std::min<std::int64_t>(1 + (nodes_ / 64), 200);
      for (std::int64_t step = 0; step < dive && !stack.empty() && !stopped(); ++step) {
        Node node = std::move(stack.back());
        stack.pop_back();
        if (node.bound >= incumbent_.target()) {
          explorers_[thread].explore(std::move(node), stack);
          ++nodes_;
        }
      }
      give_back(stack);
    }
  });
}

// Moves one open node to the stack. False once the search or the slice is over.
bool TreeSearch::take(Explorer& explorer, std::vector<Node>& stack,
                      const std::function<bool()>& stopped) {
  while (!stopped()) {
    std::unique_lock lock(mutex_);
    if (!depth_first_.empty()) {
      stack.push_back(std::move(depth_first_.back()));
      depth_first_.pop_back();
    } else if (!graphs_.empty()) {
      if (auto root = explorer.root(shapes_.emplace_back(instance_, std::move(graphs_.back())))) {
        stack.push_back(std::move(*root));
      }
      graphs_.pop_back();
    } else if (!best_first_.empty()) {
      std::ranges::pop_heap(best_first_, {}, &Node::bound);
      heap_bytes_ -= bytes_of(best_first_.back());
      stack.push_back(std::move(best_first_.back()));
      best_first_.pop_back();
    } else if (busy_ > 0) {
      work_offered_.wait_for(lock, std::chrono::milliseconds(5));
      continue;
    } else {
      return false;
    }
    ++busy_;
    return true;
  }
  return false;
}

void TreeSearch::give_back(std::vector<Node>& stack) {
  const std::scoped_lock lock(mutex_);
  for (Node& node : stack) {
    if (heap_bytes_ > kMostHeapBytes) {
      depth_first_.push_back(std::move(node));
    } else {
      heap_bytes_ += bytes_of(node);
      best_first_.push_back(std::move(node));
      std::ranges::push_heap(best_first_, {}, &Node::bound);
    }
  }
  stack.clear();
  --busy_;
  work_offered_.notify_all();
}

double TreeSearch::bound() const {
  double bound = graphs_.empty() ? -HUGE_VAL : HUGE_VAL;
  if (!best_first_.empty()) {
    bound = std::max(bound, best_first_.front().bound);
  }
  for (const Node& node : depth_first_) {
    bound = std::max(bound, node.bound);
  }
  for (const Explorer& explorer : explorers_) {
    bound = std::max(bound, explorer.undecided_bound());
  }
  return bound;
}

}  // namespace mclpif::search
