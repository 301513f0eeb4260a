#include "geometry/near_sites.hpp"

#include <algorithm>
#include <numeric>

#include "runtime/lanes.hpp"

namespace mclpif {
namespace {

bool holds(const SiteTree::Node* leaf, int site) {
  return leaf != nullptr && leaf->begin <= site && site < leaf->end;
}

}  // namespace

void DiskList::add(const Disk& disk, int label) {
  if (size_ / kLanes == blocks_.size()) {
    blocks_.emplace_back();
    found_.resize(blocks_.size() * kLanes);
  }
  Block& block = blocks_[size_ / kLanes];
  const std::size_t lane = size_++ % kLanes;
  block.x[lane] = disk.x;
  block.y[lane] = disk.y;
  block.radius[lane] = disk.radius;
  block.label[lane] = label;
}

std::span<const int> DiskList::within(const Disk& centre, double reach) {
  int* next = found_.data();
  vectorised<kLanes>([&, centre, reach](const auto& loop) {
    for (std::size_t first = 0; first < size_; first += kLanes) {
      const Block& block = blocks_[first / kLanes];
      const LaneFlags flags = loop([&](std::size_t lane) {
        const double x = block.x[lane] - centre.x;
        const double y = block.y[lane] - centre.y;
        const double sum = centre.radius + reach + block.radius[lane];
        return (surely_less(sum * sum, x * x + y * y) ? 0 : kFirstFlag) |
               (surely_less(x * x + y * y, sum * sum) ? kSecondFlag : 0);
      });
      const LaneFlags used = (LaneFlags{1} << std::min(size_ - first, kLanes)) - 1;
      std::uint32_t near = first_flags(flags & used);
      for_each_bit(near & ~second_flags(flags), [&](int lane) {
        const Disk disk{block.x[lane], block.y[lane], block.radius[lane]};
        near ^= disk == centre || exact::within(centre, disk, reach) ? 0U : 1U << lane;
      });
      for_each_bit(near, [&](int lane) { *next++ = block.label[lane]; });
    }
  });
  return {found_.data(), next};
}

std::span<const int> NearSites::of(int site) {
  if (!holds(leaf_, site)) {
    leaf_ = &tree_->leaf_of(site);
    candidates_.clear();
    tree_->visit_near(*leaf_, reach_, [this](const SiteTree::Node& node, bool /*all*/) {
      for (int other = node.begin; other < node.end; ++other) {
        candidates_.add(tree_->disk(other), other);
      }
    });
  }
  return candidates_.within(tree_->disk(site), reach_);
}

std::int64_t NearCount::of(int site) {
  if (!holds(leaf_, site)) {
    leaf_ = &tree_->leaf_of(site);
    candidates_.clear();
    near_whole_leaf_ = 0;
    tree_->visit_near(*leaf_, reach_, [this](const SiteTree::Node& node, bool all) {
      if (skip_earlier_ && node.end <= leaf_->begin) {
        return;
      }
      if (all && (!skip_earlier_ || node.begin >= leaf_->end)) {
        near_whole_leaf_ += std::ssize(tree_->members(node.begin, node.end));
        return;
      }
      int end = node.end;
      if (all) {
        end = leaf_->end;
        near_whole_leaf_ += std::ssize(tree_->members(end, node.end));
      }
      for (int other = std::max(node.begin, skip_earlier_ ? leaf_->begin : 0); other < end;
           ++other) {
        candidates_.add(tree_->disk(other), other);
      }
    });
  }
  std::span<const int> near = candidates_.within(tree_->disk(site), reach_);
  if (skip_earlier_) {
    near = {std::ranges::find(near, site), near.end()};
  }
  if (!tree_->has_duplicates()) {
    return near_whole_leaf_ + std::ssize(near);
  }
  return std::accumulate(
      near.begin(), near.end(), near_whole_leaf_,
      [this](std::int64_t sum, int other) { return sum + tree_->copies(other); });
}

}  // namespace mclpif
