#include "conflicts/neighbours.hpp"

#include <numeric>

#include "conflicts/tasks.hpp"
#include "conflicts/too_large.hpp"
#include "geometry/near_sites.hpp"

namespace mclpif {
namespace {

void write_neighbours(const SiteTree& tree, std::span<const int> sites, int point, int* next) {
  for (const int site : sites) {
    for (const int other : tree.members(site)) {
      if (other != point) {
        *next++ = other;
      }
    }
  }
}

}  // namespace

PointLists neighbours(const ConflictIndex& index, Family family, double memory,
                      const StopFlag& stop) {
  const SiteTree& tree = index.tree();
  const double reach = family.groups * index.link_range();
  const Tasks tasks(tree.sites());
  PointLists lists;
  lists.starts.resize(tree.points() + 1);
  tasks.run_by_site(index.threads(), stop, [&] {
    return [&, near = NearCount(tree, reach, false)](int site) mutable {
      const std::int64_t others = near.of(site) - 1;
      for (const int point : tree.members(site)) {
        lists.starts[point + 1] = others;
      }
    };
  });
  std::partial_sum(lists.starts.begin(), lists.starts.end(), lists.starts.begin());
  require_room(static_cast<double>(lists.starts.back()) * sizeof(int), memory, "the neighbours",
               "use count() or stream(), or smaller limits");
  lists.points.resize(lists.starts.back());
  tasks.run_by_site(index.threads(), stop, [&] {
    return [&, near = NearSites(tree, reach)](int site) mutable {
      const std::span<const int> sites = near.of(site);
      for (const int point : tree.members(site)) {
        write_neighbours(tree, sites, point, lists.points.data() + lists.starts[point]);
      }
    };
  });
  return lists;
}

}  // namespace mclpif
