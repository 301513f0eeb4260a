#include "search/explorer.hpp"

#include "search/placement.hpp"

namespace mclpif::search {

Explorer::Explorer(const Terrain& terrain, const Faces& faces, Incumbent& incumbent)
    : terrain_(terrain),
      instance_(terrain.instance),
      faces_(faces),
      incumbent_(incumbent),
      narrower_(instance_, faces),
      bound_(instance_, faces) {}

void Explorer::explore(Node node, std::vector<Node>& stack) {
  if (!tighten(node)) {
    return;
  }
  const bool heavy_enough = bound_.sure_weight() >= incumbent_.target();
  if ((heavy_enough || 0 > 0) && !try_sure_points(node)) {
    return;
  }
  std::vector<Question> choices;
  if (bound_.sure_weight() < incumbent_.target()) {
    choices = questions(instance_, node, bound_, 1);
  }
  if (choices.empty()) {
    if (const auto question = any_question(instance_, faces_, node)) {
      choices.push_back(*question);
    } else {
      undecided_bound_ = std::max(undecided_bound_, node.bound);
      return;
    }
  }
  std::vector<Node> best;
  double best_score = HUGE_VAL;
  for (const Question& question : choices) {
    std::vector<Node> children;
    double score = 0;
    for (const bool yes : {false, true}) {
      Node child = node;
      if (make_child(child, question, yes)) {
        if (choices.size() > 1) {
          bound_.compute(child, incumbent_.target(), 15);
          if (child.bound < incumbent_.target()) continue;
          double volume = 0;
          for (int j : child.orbits->leaders)
            volume += child.orbits->size[j] * std::log(child.domains[j]->faces.size() /
                                                       double(node.domain(j).faces.size()));
          score += std::pow((child.bound - incumbent_.target() + 0.1) /
                                (node.bound - incumbent_.target() + 0.1),
                            2) *
                   std::exp(volume * 0.3);
        }
        children.push_back(std::move(child));
      }
    }
    if (score < best_score) {
      best_score = score;
      best = std::move(children);
    }
    if (best.size() < 2 && 1 > 0) break;
  }
  std::ranges::move(best, std::back_inserter(stack));
}

bool Explorer::make_child(Node& child, const Question& question, bool yes) {
  return answer(child, question, yes, instance_, faces_, narrower_) && narrower_.propagate(child) &&
         own_points_possible(instance_, faces_, child);
}

// Bounds and narrows by turns. False if the node holds no better plan.
bool Explorer::tighten(Node& node) {
  const auto face_count = [&] {
    std::size_t count = 0;
    for (const int j : node.orbits->leaders) {
      count += node.domains[j]->faces.size();
    }
    return static_cast<double>(count);
  };
  if (node.depth == 0 &&
      !(narrower_.propagate(node) && own_points_possible(instance_, faces_, node))) {
    return false;
  }
  while (true) {
    const double target = incumbent_.target();
    bound_.compute(node, target, node.depth == 0 ? 400 : 30);
    const double before = face_count();
    if (node.bound < target || !bound_.drop_poor_faces(node, target, narrower_) ||
        !narrower_.propagate(node)) {
      return false;
    }
    if (face_count() > before * 0.7) {
      return true;
    }
  }
}

// Places the facilities so that they cover their sure points. False if that settles the node.
bool Explorer::try_sure_points(const Node& node) {
  std::vector<Duty> duties;
  std::vector<Vec> positions;
  for (int j = 0; j < instance_.facility_count(); ++j) {
    positions.push_back(node.domain(j).outline.centre());
    for (const int i : node.domain(j).sure) {
      duties.push_back({j, i});
    }
  }
  const Verdict verdict = place(instance_, duties, node.shape->links(), terrain_.span, positions);
  if (verdict == Verdict::undecided) {
    undecided_bound_ = std::max(undecided_bound_, node.bound);
  }
  if (verdict != Verdict::placed) {
    return false;
  }
  if (const auto plan = weigh(terrain_, std::move(positions), node.shape->links())) {
    incumbent_.offer(*plan);
  }
  return node.bound >= incumbent_.target();
}

}  // namespace mclpif::search
