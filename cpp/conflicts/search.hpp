#pragma once

#include <memory>

#include "conflicts/family.hpp"
#include "conflicts/index.hpp"
#include "conflicts/sinks.hpp"
#include "runtime/stop.hpp"

namespace mclpif {

// Finds the conflicts of one family, each from exactly one of its sites. A search holds scratch
// space, so each thread needs its own, and is quickest with sites in ascending order.
class Search {
 public:
  Search() = default;
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  virtual ~Search() = default;

  // Without duplicate points, no pattern has a site twice.
  virtual void list(int site, Sink& sink) = 0;
  // Over all sites, this adds up to what `list` gives.
  virtual void count(int site, Tally& tally) { list(site, tally); }
};

// int1, int3p and int4p.
std::unique_ptr<Search> far_apart_search(const ConflictIndex& index, Family family);
// The minimal conflicts of any other family.
std::unique_ptr<Search> minimal_search(const ConflictIndex& index, Family family,
                                       const StopFlag& stop);
// Every conflict of int3 or int5.
std::unique_ptr<Search> two_region_search(const ConflictIndex& index, Family family,
                                          const StopFlag& stop);
// Every conflict of int4, int6 or int7.
std::unique_ptr<Search> extension_search(const ConflictIndex& index, Family family,
                                         const StopFlag& stop);

}  // namespace mclpif
