#include "search/explorer.hpp"

#include "search/placement.hpp"

namespace mclpif::search {
namespace {

// Other nodes start from their parent's prices.
constexpr int kRootSteps = 400;
constexpr int kSteps = 30;

}  // namespace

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
  if (bound_.sure_weight() >= incumbent_.target() && !try_sure_points(node)) {
    return;
  }
  // Still heavy enough, the sure points can be placed but leave a facility without its own.
  std::optional<Question> question;
  if (bound_.sure_weight() < incumbent_.target()) {
    question = best_question(instance_, node, bound_);
  }
  if (!question) {
    question = any_question(instance_, faces_, node);
  }
  if (!question) {
    undecided_bound_ = std::max(undecided_bound_, node.bound);
    return;
  }
  push_child(node, *question, false, stack);
  push_child(std::move(node), *question, true, stack);
}

void Explorer::push_child(Node child, const Question& question, bool yes,
                          std::vector<Node>& stack) {
  if (answer(child, question, yes, faces_, narrower_) && narrower_.propagate(child)) {
    stack.push_back(std::move(child));
  }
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
  if (node.depth == 0 && !narrower_.propagate(node)) {
    return false;
  }
  while (true) {
    const double target = incumbent_.target();
    bound_.compute(node, target, node.depth == 0 ? kRootSteps : kSteps);
    const double before = face_count();
    if (node.bound < target || !bound_.drop_poor_faces(node, target, narrower_) ||
        !narrower_.propagate(node)) {
      return false;
    }
    if (face_count() > before * 0.7) {
      return own_points_possible(instance_, faces_, node);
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
