#include "conflicts/lens_table.hpp"

#include <algorithm>
#include <atomic>

#include "conflicts/tasks.hpp"
#include "conflicts/too_large.hpp"
#include "geometry/near_sites.hpp"

namespace mclpif {
namespace {

void require_room_for(std::int64_t lenses, double memory) {
  require_room(static_cast<double>(lenses) * (sizeof(LensTable::Lens) + 2 * sizeof(int)), memory,
               "the pairs of points whose disks meet", "use a smaller radius, or separate()");
}

}  // namespace

LensTable::LensTable(const SiteTree& tree, int threads, double memory, const StopFlag& stop)
    : starts_(tree.sites() + 1), pairs_from_(tree.sites() + 1) {
  measure(tree, threads, memory, stop);
  require_room_for(starts_.back().lens, memory);
  partners_.resize(starts_.back().partner);
  lenses_.resize(starts_.back().lens);
  Tasks(tree.sites()).run_by_site(threads, stop, [&] {
    return [&, near = NearSites(tree, 0)](int site) mutable {
      const std::span<const int> found = near.of(site);
      std::ranges::copy(found, partners_.begin() + starts_[site].partner);
      std::int64_t next = starts_[site].lens;
      for (const int other : found.last(starts_[site + 1].lens - next)) {
        const Disk& a = tree.disk(site);
        const Disk& b = tree.disk(other);
        const bool is_nested = nested(a, b);
        lenses_[next++] = {is_nested ? Corners{} : corners_of(a, b), other, is_nested};
      }
    };
  });
}

void LensTable::measure(const SiteTree& tree, int threads, double memory, const StopFlag& stop) {
  // Lets a dense instance be refused long before all its pairs are counted.
  constexpr std::size_t kCrowded = 256;
  std::atomic<std::int64_t> crowded_lenses{0};
  Tasks(tree.sites()).run_by_site(threads, stop, [&] {
    return [&, near = NearSites(tree, 0)](int site) mutable {
      const std::span<const int> found = near.of(site);
      const std::span from_site(std::ranges::lower_bound(found, site), found.end());
      starts_[site + 1] = {std::ssize(found), std::ssize(from_site) - 1};
      if (from_site.size() > kCrowded) {
        require_room_for(crowded_lenses += std::ssize(from_site) - 1, memory);
      }
      for (const int other : from_site) {
        pairs_from_[site] += pairs_of_points(tree, site, other);
      }
    };
  });
  for (int site = 0; site < tree.sites(); ++site) {
    starts_[site + 1].partner += starts_[site].partner;
    starts_[site + 1].lens += starts_[site].lens;
  }
  for (int site = tree.sites(); site-- > 0;) {
    pairs_from_[site] += pairs_from_[site + 1];
  }
}

}  // namespace mclpif
