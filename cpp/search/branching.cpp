#include "search/branching.hpp"

#include "search/own_points.hpp"

namespace mclpif::search {

bool answer(Node& node, const Question& question, bool yes, const Instance& instance,
            const Faces& faces, Narrower& narrower) {
  const int j = question.facility;
  ++node.depth;
  if (j < 0) {
    if (yes) {
      node.required.push_back(question.point);
      return true;
    }
    return std::ranges::all_of(node.orbits->leaders, [&](int k) {
      return narrower.keep_faces(node, k,
                                 [&](int face) { return !faces.covers(face, question.point); });
    });
  }
  if (yes) {
    node.pin(j);
  }
  if (question.point >= 0) {
    return narrower.keep_faces(node, j,
                               [&](int face) { return faces.covers(face, question.point) == yes; });
  }
  Outline limit = node.domains[j]->outline;
  limit.reach[yes ? Outline::opposite(question.side) : question.side] =
      yes ? -question.level : question.level;
  return narrower.keep_inside(node, j, limit);
}

std::vector<Question> questions(const Instance& instance, const Node& node, const NodeBound& bound,
                                int most) {
  std::vector<std::pair<double, Question>> ranked;
  std::vector<double> shares;
  std::vector<double> total(bound.open_points().size());
  for (int group = 0; group < std::ssize(node.orbits->leaders); ++group) {
    const int j = node.orbits->leaders[group];
    const Domain& domain = *node.domains[j];
    const double degree = static_cast<double>(node.shape->neighbours(j).size());
    const double size = node.orbits->size[j];
    bound.relaxation().find_shares(group, shares);
    const int side = domain.outline.widest_side();
    const double width = domain.outline.width(side) / instance.link_range;
    double best = -1;
    int point = -1;
    Outline around = Outline::nothing();
    for (int k : node.shape->neighbours(j)) around.unite(node.domain(k).outline);
    for (int open = 0; open < std::ssize(shares); ++open) {
      total[open] += shares[open] * size;
      const double share = std::min(1.0, shares[open] * size);
      const double score = share * (1.2 - share) *
                           (bound.relaxation().prices()[open] +
                            0.2 * instance.points[bound.open_points()[open]].weight);
      if (share <= 0) continue;
      double tension = 0;
      const Demand& demand = instance.points[bound.open_points()[open]];
      for (int s = 0; s < Outline::kSides; s += 2)
        tension += std::max(0.0, around.reach[s] - dot(Outline::direction(s), demand.at) -
                                     demand.radius - instance.link_range * 0.8);
      const double full = score * (0.3 + tension / instance.link_range);
      if (full > best) {
        best = full;
        point = bound.open_points()[open];
      }
    }
    if (point >= 0) {
      ranked.push_back(
          {best * std::pow(1 + degree, 1) * std::pow(static_cast<double>(domain.richest.size()), 0),
           {.facility = j, .point = point}});
    }
    const bool hub = size == 1 && node.shape->is_hub(j) &&
                     node.shape->orbits().size[node.shape->orbits().leader[j]] == 1;
    if (hub ? width > 0.5 : degree > 0 && width > 100) {
      ranked.push_back({(hub ? 1e9 : 0.1) * width * (1 + degree),
                        {.facility = j,
                         .side = side,
                         .level = domain.outline.reach[side] - (domain.outline.width(side) / 2)}});
    }
  }
  const int centre = std::ranges::min(node.orbits->leaders, {}, [&](int j) {
    return -node.shape->is_hub(j) * 1000 - node.orbits->size[j];
  });
  if (node.shape->is_hub(centre)) {
    double best = 0.02;
    int point = -1;
    const Outline& outline = node.domains[centre]->outline;
    for (int open = 0; open < std::ssize(total); ++open) {
      const int i = bound.open_points()[open];
      if (std::ranges::count(node.required, i) > 0) continue;
      double farthest = 0;
      for (int side = 0; side < Outline::kSides; ++side)
        farthest = std::max(
            farthest, outline.reach[side] - dot(Outline::direction(side), instance.points[i].at));
      const double cut = (farthest - instance.points[i].radius) / instance.link_range - 1;
      const double score = cut * std::min(1.0, total[open]);
      if (score > best) {
        best = score;
        point = i;
      }
    }
    if (point >= 0) ranked.push_back({1e6, {.facility = -1, .point = point}});
  }
  std::ranges::stable_sort(ranked, std::greater{}, &std::pair<double, Question>::first);
  std::vector<Question> result;
  for (int at = 0; at < std::min<int>(most, ranked.size()); ++at) {
    result.push_back(ranked[at].second);
  }
  return result;
}

std::optional<Question> any_question(const Instance& instance, const Faces& faces,
                                     const Node& node) {
  std::vector<int> own(instance.facilities.size(), -1);
  OwnPointMatcher(instance, own, [&](int j, const auto& test) {
    return std::ranges::any_of(node.domain(j).sure, test);
  }).complete();
  for (const bool lacking_only : {true, false}) {
    for (int j = 0; j < instance.facility_count(); ++j) {
      const Domain& domain = node.domain(j);
      if (domain.faces.size() == 1 || (lacking_only && own[j] >= 0)) {
        continue;
      }
      for (const int i : faces.points[domain.richest[0]]) {
        if (std::ranges::count(domain.sure, i) == 0) {
          return Question{.facility = node.orbits->leader[j], .point = i};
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
  return OwnPointMatcher(instance, own, any_point).complete() == 0;
}

}  // namespace mclpif::search
