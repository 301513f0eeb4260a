#include <algorithm>
#include <vector>

#include "conflicts/search.hpp"
#include "geometry/arc_list.hpp"
#include "geometry/minimal.hpp"
#include "geometry/near_sites.hpp"

// Each conflict is found from one of its arcs, the anchor: its first cap if it has any, since few
// arcs cross a cap; otherwise the disk that is alone of its kind, or else the first.
namespace mclpif {
namespace {

// The arcs near a site that may play one part, own point or group, beside the anchor.
struct Pool : ArcList {
  // Earlier arcs are no longer in use.
  int begin = 0;
  // Those that the anchor leaves and enters.
  Positions left;
  Positions entered;
};

class MinimalSearch final : public Search {
 public:
  MinimalSearch(const ConflictIndex& index, Family family, const StopFlag& stop)
      : tree_(&index.tree()),
        lenses_(family.group_size == 2 ? &index.lenses(stop) : nullptr),
        stop_(&stop),
        family_(family),
        link_range_(index.link_range()),
        anchor_is_own_(family.group_size == 1 && family.own % 2 == 1),
        other_own_(family.own - (anchor_is_own_ ? 1 : 0)),
        other_groups_(family.groups - (anchor_is_own_ ? 0 : 1)),
        near_(*tree_, anchor_reach() + (other_groups_ > 0 ? link_range_ : 0)) {}

  void list(int site, Sink& sink) override {
    if (lenses_ != nullptr && lenses_->lenses(site).empty()) {
      return;
    }
    origin_ = &tree_->disk(site);
    sink_ = &sink;
    gather(site);
    if (lenses_ == nullptr) {
      search_from(enlarged_disk(*origin_, *origin_, anchor_reach()));
      return;
    }
    for (std::size_t lens = 0; lens < anchors_.size(); lens += 2) {
      groups_.begin = std::min(groups_.begin + 2, groups_.size());
      search_from(anchors_[lens]);
      search_from(anchors_[lens + 1]);
    }
  }

 private:
  [[nodiscard]] double anchor_reach() const { return anchor_is_own_ ? 0 : link_range_; }

  template <class Add>
  void add_caps(int site, const Add& add) const {
    for (const LensTable::Lens& lens : lenses_->lenses(site)) {
      if (!lens.nested) {
        for (const Arc& cap : caps_of(*origin_, tree_->disk(site), tree_->disk(lens.other),
                                      lens.corners, link_range_)) {
          add(cap);
        }
      }
    }
  }

  // The site's own caps come first among the groups, in the order of the anchors.
  void gather(int site) {
    own_.clear();
    groups_.clear();
    groups_.begin = 0;
    const std::span<const int> near = near_.of(site);
    const std::span from_site(std::ranges::lower_bound(near, site), near.end());
    if (lenses_ != nullptr) {
      anchors_.clear();
      add_caps(site, [this](const Arc& cap) { anchors_.push_back(cap); });
      for (const int other : other_groups_ > 0 ? from_site : from_site.first(0)) {
        add_caps(other, [this](const Arc& cap) { groups_.add(cap); });
      }
    }
    const bool all_alike = lenses_ == nullptr && family_.own % 3 == 0;
    for (const int other : all_alike ? from_site : near) {
      // A region that holds another is in no minimal conflict with it.
      if (other_own_ > 0 && (other != site || lenses_ != nullptr)) {
        own_.add(enlarged_disk(*origin_, tree_->disk(other), 0));
      }
      if (other_groups_ > 0 && other != site) {
        groups_.add(enlarged_disk(*origin_, tree_->disk(other), link_range_));
      }
    }
  }

  void search_from(const Arc& anchor) {
    stop_->throw_if_requested();
    if (family_.regions() == 2) {
      find_opposites(anchor, other_own_ > 0 ? own_ : groups_);
      return;
    }
    const auto has_crossings = [&](Pool& pool) {
      pool.crossing(anchor, pool.begin, pool.size(), pool.left, pool.entered);
      return !pool.left.empty() || !pool.entered.empty();
    };
    if (other_own_ != 1) {
      if (Pool& pool = other_own_ == 2 ? own_ : groups_; has_crossings(pool)) {
        close_holes(anchor, pool, pool, pool.entered.size() >= pool.left.size());
      }
    } else if (has_crossings(own_) && has_crossings(groups_)) {
      close_holes(anchor, own_, groups_, true);
      close_holes(anchor, own_, groups_, false);
    }
  }

  void find_opposites(const Arc& anchor, const Pool& pool) {
    pool.opposite(anchor, pool.begin, pool.size(), found_);
    for (const int position : found_) {
      const Arc other = pool[position];
      if (may_join(anchor, other) && is_minimal_conflict(*origin_, anchor, other)) {
        report({{&anchor, anchor_is_own_}, {&other, &pool == &own_}});
      }
    }
  }

  // The third sides are searched in vector code, so they should be the more numerous.
  void close_holes(const Arc& anchor, const Pool& seconds, const Pool& thirds, bool enters_third) {
    const Positions& second_positions = enters_third ? seconds.left : seconds.entered;
    const Positions& third_positions = enters_third ? thirds.entered : thirds.left;
    if (second_positions.empty() || third_positions.empty()) {
      return;
    }
    holes_.prepare(anchor, thirds, third_positions, enters_third);
    for (const int position : second_positions) {
      stop_->throw_if_requested();
      const Arc second = seconds[position];
      if (!may_join(anchor, second)) {
        continue;
      }
      holes_.closing(second, static_cast<int>(third_positions.size()), found_);
      for (const int closing : found_) {
        const Arc third = thirds[closing];
        if (may_join(anchor, third) && may_join(second, third) &&
            is_minimal_conflict(*origin_, anchor, enters_third ? second : third,
                                enters_third ? third : second)) {
          report({{&anchor, anchor_is_own_},
                  {&second, &seconds == &own_},
                  {&third, &thirds == &own_}});
        }
      }
    }
  }

  // Two regions can have a site in common only if it has copies, and neither holds the other.
  [[nodiscard]] bool may_join(const Arc& a, const Arc& b) const {
    const bool first = a.first == b.first || a.first == b.second;
    const bool second = a.second == b.first || a.second == b.second;
    if (!first && !second) {
      return true;
    }
    const auto holds_other = [](const Arc& arc, const Arc& other) {
      return !arc.piece.is_cap && arc.reach >= other.reach;
    };
    return tree_->copies(tree_->site_of(first ? a.first : a.second)) > 1 && !holds_other(a, b) &&
           !holds_other(b, a) && !(a.piece.is_cap && first && second);
  }

  struct Part {
    const Arc* arc;
    bool is_own;
  };

  void report(std::initializer_list<Part> parts) {
    Pattern pattern{};
    int own = 0;
    int group = family_.own;
    for (const auto& [arc, is_own] : parts) {
      pattern[is_own ? own++ : group++] = tree_->site_of(arc->first);
      if (!is_own && family_.group_size == 2) {
        pattern[group++] = arc->piece.is_cap ? tree_->site_of(arc->second) : kNone;
      }
    }
    sink_->add(pattern);
  }

  const SiteTree* tree_;
  // Null where every group has one point.
  const LensTable* lenses_;
  const StopFlag* stop_;
  Family family_;
  double link_range_;
  bool anchor_is_own_;
  int other_own_;
  int other_groups_;
  NearSites near_;

  const Disk* origin_ = nullptr;
  Sink* sink_ = nullptr;
  std::vector<Arc> anchors_;
  Pool own_;
  Pool groups_;
  HoleFilter holes_;
  Positions found_;
};

}  // namespace

std::unique_ptr<Search> minimal_search(const ConflictIndex& index, Family family,
                                       const StopFlag& stop) {
  return std::make_unique<MinimalSearch>(index, family, stop);
}

}  // namespace mclpif
