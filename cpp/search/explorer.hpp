#pragma once

#include <vector>

#include "search/branching.hpp"
#include "search/coverage.hpp"
#include "search/incumbent.hpp"

namespace mclpif::search {

// Examines one node at a time. Each thread has its own.
class Explorer {
 public:
  Explorer(const Terrain& terrain, const Faces& faces, Incumbent& incumbent);

  [[nodiscard]] std::optional<Node> root(Shape& shape) { return narrower_.root(shape); }
  // Pushes those children of the node that may hold a better plan, the most promising last.
  void explore(Node node, std::vector<Node>& stack);
  // The greatest bound of a node that rounding errors kept from being decided.
  [[nodiscard]] double undecided_bound() const { return undecided_bound_; }

 private:
  bool tighten(Node& node);
  bool try_sure_points(const Node& node);
  void push_child(Node child, const Question& question, bool yes, std::vector<Node>& stack);

  const Terrain& terrain_;
  const Instance& instance_;
  const Faces& faces_;
  Incumbent& incumbent_;
  Narrower narrower_;
  NodeBound bound_;
  double undecided_bound_ = -HUGE_VAL;
};

}  // namespace mclpif::search
