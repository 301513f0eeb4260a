#include "search/wide_bounds.hpp"
namespace mclpif::search {
double reach_bound(const Terrain& t, int, const std::function<bool()>&) { return t.total; }
double priced_bound(const Terrain& t, double, int, const std::function<bool()>&) { return t.total; }
}  // namespace mclpif::search
