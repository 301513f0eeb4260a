#pragma once

#include <cstdint>

#include "conflicts/family.hpp"
#include "geometry/site_tree.hpp"
#include "numeric/wide_count.hpp"
#include "runtime/ordered_stream.hpp"

// What is done with the conflicts that a search finds.
namespace mclpif {

class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  virtual void add(const Pattern& pattern) = 0;
};

// Counts rows.
class Tally final : public Sink {
 public:
  Tally(const SiteTree& tree, Family family) : tree_(&tree), family_(family) {}

  void add(const Pattern& pattern) override;
  void add_product(std::int64_t a, std::int64_t b);
  // Returns the count, and starts again from 0.
  WideCount take();

 private:
  const SiteTree* tree_;
  Family family_;
  std::uint64_t single_rows_ = 0;
  WideCount other_rows_;
};

// Writes rows of points.
class RowWriter final : public Sink {
 public:
  RowWriter(const SiteTree& tree, Family family, const OrderedStream::Write& write)
      : tree_(&tree), family_(family), write_(&write) {}

  void add(const Pattern& pattern) override;
  void flush();

 private:
  void choose_points(const Pattern& pattern, Pattern& row, int column);
  void append(Pattern row);

  const SiteTree* tree_;
  Family family_;
  const OrderedStream::Write* write_;
  OrderedStream::Chunk chunk_;
};

}  // namespace mclpif
