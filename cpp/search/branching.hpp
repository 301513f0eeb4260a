#pragma once

#include <optional>
#include <vector>

#include "search/domains.hpp"
#include "search/node_bound.hpp"

namespace mclpif::search {

// A question about the leader of an orbit: whether it covers a point, or else whether it stands
// beyond a line.
//
// If the answer is yes for any facility of the orbit, a symmetry of the node makes that one the
// leader. So one child pins the leader and says yes, and the other says no for the whole orbit.
struct Question {
  int facility = 0;
  int point = -1;
  int side = 0;
  float level = 0;
};

// Narrows the node to one answer; false if that leaves no plan.
bool answer(Node& node, const Question& question, bool yes, const Instance& instance,
            const Faces& faces, Narrower& narrower);

// Questions that separate the relaxation's solution, the most promising first.
std::vector<Question> questions(const Instance& instance, const Node& node, const NodeBound& bound,
                                int most);

// Any question about a point that is still open for a facility, one without an own point if
// possible.
std::optional<Question> any_question(const Instance& instance, const Faces& faces,
                                     const Node& node);

// Whether the facilities can still get points of their own.
bool own_points_possible(const Instance& instance, const Faces& faces, const Node& node);

}  // namespace mclpif::search
