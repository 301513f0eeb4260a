#include "search/branching.hpp"

#include "search/own_points.hpp"

namespace mclpif::search {

namespace {

using Kind = Question::Kind;

// How far an outline sticks out of a disk: the most along any side, and the sum along all.
struct Overhang {
  double most = 0;
  double sum = 0;

  Overhang(const Outline& outline, Vec centre, double radius) {
    for (int side = 0; side < Outline::kSides; side += 2) {
      const double by = outline.reach[side] - dot(Outline::direction(side), centre) - radius;
      most = std::max(most, by);
      sum += std::max(0.0, by);
    }
  }
};

// Keeps the question with the highest score.
struct Choice {
  double score = 0;
  std::optional<Question> question;

  void offer(double offered, Question candidate) {
    if (offered > score) {
      score = offered;
      question = candidate;
    }
  }
};

// With the only hub in a small region, the rest is nearly a classic covering problem.
bool hub_is_too_loose(const Instance& instance, const Node& node) {
  if (node.shape->hubs().size() != 1) {
    return false;
  }
  const Outline& outline = node.domain(node.shape->hubs()[0]).outline;
  const double width = outline.width(outline.widest_side());
  const double noise = 1e-3 + (1e-5 * length(outline.centre()));
  return width > std::max(0.7 * instance.link_range, noise);
}

// The covered point that most pulls a hub towards itself.
std::optional<Question> point_that_binds_hubs(const Instance& instance, const Node& node,
                                              const NodeBound& bound,
                                              const std::vector<double>& coverage) {
  Outline hubs = Outline::nothing();
  for (const int hub : node.shape->hubs()) {
    hubs.unite(node.domain(hub).outline);
  }
  Choice choice{.score = 0.2 * instance.link_range, .question = {}};
  for (int open = 0; open < std::ssize(coverage) && !node.shape->hubs().empty(); ++open) {
    const int i = bound.open_points()[open];
    const Demand& point = instance.points[i];
    if (std::ranges::count(node.required, i) == 0) {
      const double pull = Overhang(hubs, point.at, point.radius + instance.link_range).most;
      choice.offer(pull * std::min(1.0, coverage[open]), {.kind = Kind::anyone_covers, .point = i});
    }
  }
  return choice.question;
}

}  // namespace

bool answer(Node& node, const Question& question, bool yes, const Faces& faces,
            Narrower& narrower) {
  ++node.depth;
  const auto agrees = [&](int face) { return faces.covers(face, question.point) == yes; };
  if (question.kind == Kind::anyone_covers) {
    if (yes) {
      node.required.push_back(question.point);
    }
    return yes || std::ranges::all_of(node.orbits->leaders,
                                      [&](int j) { return narrower.keep_faces(node, j, agrees); });
  }
  const int j = question.facility;
  if (yes) {
    node.pin(j);
  }
  if (question.kind == Kind::covers) {
    return narrower.keep_faces(node, j, agrees);
  }
  Outline half = node.domains[j]->outline;
  const int side = half.widest_side();
  const float middle = half.reach[side] - (half.width(side) / 2);
  half.reach[yes ? Outline::opposite(side) : side] = yes ? -middle : middle;
  return narrower.keep_inside(node, j, half);
}

// The scores were tuned on random instances. They affect only the speed.
std::optional<Question> best_question(const Instance& instance, const Node& node,
                                      const NodeBound& bound) {
  if (hub_is_too_loose(instance, node)) {
    return Question{.kind = Kind::beyond, .facility = node.shape->hubs()[0]};
  }
  Choice choice;
  std::vector<double> shares;
  std::vector<double> coverage(bound.open_points().size());
  for (int group = 0; group < std::ssize(node.orbits->leaders); ++group) {
    const int j = node.orbits->leaders[group];
    Outline around = Outline::nothing();
    for (const int k : node.shape->neighbours(j)) {
      around.unite(node.domain(k).outline);
    }
    const double influence = std::pow(1 + node.shape->neighbours(j).size(), 4);
    bound.relaxation().find_shares(group, shares);
    for (int open = 0; open < std::ssize(shares); ++open) {
      const double share = std::min(1.0, shares[open] * node.orbits->size[j]);
      if (share > 0) {
        // A dear point that is mostly covered, and whose cover would pull the neighbours far.
        const int i = bound.open_points()[open];
        const Demand& point = instance.points[i];
        const double worth = bound.relaxation().prices()[open] + (0.6 * point.weight);
        const double pull =
            Overhang(around, point.at, point.radius + (0.8 * instance.link_range)).sum;
        choice.offer(
            influence * share * (2 - share) * worth * (pull + (0.3 * instance.link_range) + 1e-6),
            {.facility = j, .point = i});
        coverage[open] += share;
      }
    }
  }
  const std::optional<Question> binding = point_that_binds_hubs(instance, node, bound, coverage);
  return binding ? binding : choice.question;
}

std::optional<Question> any_question(const Instance& instance, const Faces& faces,
                                     const Node& node) {
  std::vector<int> own(instance.facilities.size(), -1);
  OwnPointMatcher(instance).complete(
      own, [&](int j, const auto& test) { return std::ranges::any_of(node.domain(j).sure, test); });
  for (const bool lacking_only : {true, false}) {
    for (int j = 0; j < instance.facility_count(); ++j) {
      const Domain& domain = node.domain(j);
      if (domain.faces.size() == 1 || (lacking_only && own[j] >= 0)) {
        continue;
      }
      for (const int face : domain.richest) {
        for (const int i : faces.points[face]) {
          if (!std::ranges::binary_search(domain.sure, i)) {
            return Question{.facility = node.orbits->leader[j], .point = i};
          }
        }
      }
    }
  }
  return std::nullopt;
}

bool own_points_possible(const Instance& instance, const Faces& faces, const Node& node) {
  std::vector<int> own(instance.facilities.size(), -1);
  const auto any_point = [&](int j, const auto& test) {
    return std::ranges::any_of(node.domain(j).richest, [&](int face) {
      return std::ranges::any_of(faces.points[face], test);
    });
  };
  return OwnPointMatcher(instance).complete(own, any_point) == 0;
}

}  // namespace mclpif::search
