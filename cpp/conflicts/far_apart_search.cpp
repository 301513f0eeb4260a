#include "conflicts/search.hpp"
#include "geometry/near_sites.hpp"

namespace mclpif {
namespace {

class FarApartSearch final : public Search {
 public:
  FarApartSearch(const SiteTree& tree, Family family, double reach)
      : tree_(&tree),
        ordered_(family.own == 1),
        near_(tree, reach),
        near_count_(tree, reach, !ordered_) {}

  void list(int site, Sink& sink) override {
    const std::span<const int> near = near_.of(site);
    int other = ordered_ ? 0 : site;
    const auto list_up_to = [&](int end) {
      for (; other < end; ++other) {
        sink.add({site, other});
      }
    };
    for (const int next_near : near) {
      list_up_to(next_near);
      other = std::max(other, next_near + 1);
    }
    list_up_to(tree_->sites());
  }

  void count(int site, Tally& tally) override {
    const std::int64_t others = std::ssize(tree_->members(ordered_ ? 0 : site, tree_->sites()));
    tally.add_product(tree_->copies(site), others - near_count_.of(site));
  }

 private:
  const SiteTree* tree_;
  bool ordered_;
  NearSites near_;
  NearCount near_count_;
};

}  // namespace

std::unique_ptr<Search> far_apart_search(const ConflictIndex& index, Family family) {
  return std::make_unique<FarApartSearch>(index.tree(), family, family.groups * index.link_range());
}

}  // namespace mclpif
