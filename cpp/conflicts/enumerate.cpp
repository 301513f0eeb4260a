#include "conflicts/enumerate.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <numeric>

#include "conflicts/search.hpp"
#include "conflicts/tasks.hpp"

namespace mclpif {
namespace {

std::unique_ptr<Search> make_search(const ConflictIndex& index, Family family, bool minimal,
                                    const StopFlag& stop) {
  if (family.is_far_apart()) {
    return far_apart_search(index, family);
  }
  if (minimal || family.group_size == 1) {
    return minimal_search(index, family, stop);
  }
  return family.regions() == 2 ? two_region_search(index, family, stop)
                               : extension_search(index, family, stop);
}

}  // namespace

WideCount count_conflicts(const ConflictIndex& index, Family family, bool minimal,
                          const StopFlag& stop) {
  const Tasks tasks(index.tree().sites());
  WideCount total;
  std::mutex mutex;
  tasks.run(index.threads(), stop, [&] {
    return [&, search = make_search(index, family, minimal, stop)](int task) {
      Tally tally(index.tree(), family);
      for (int site = tasks.begin(task); site < tasks.end(task); ++site) {
        search->count(site, tally);
      }
      const std::scoped_lock lock(mutex);
      total += tally.take();
    };
  });
  return total;
}

double estimate_conflicts(const ConflictIndex& index, Family family, bool minimal,
                          const StopFlag& stop) {
  const std::int64_t sites = index.tree().sites();
  // Steps of the golden ratio spread evenly, and reach every site.
  auto step = static_cast<std::int64_t>(0.618 * static_cast<double>(sites)) + 1;
  while (std::gcd(step, sites) != 1) {
    ++step;
  }
  double total = 0;
  double largest = 0;
  std::int64_t visited = 0;
  Tally tally(index.tree(), family);
  const auto record = [&] {
    const double rows = tally.take().rounded();
    total += rows;
    largest = std::max(largest, rows);
    ++visited;
  };
  try {
    const std::unique_ptr<Search> search = make_search(index, family, minimal, stop);
    while (visited < sites && !stop.requested()) {
      search->count(static_cast<int>(visited * step % sites), tally);
      record();
    }
  } catch (const Stopped&) {
    record();
  }
  // One site may be far busier than the rest, so the busiest is not scaled up.
  const auto others = static_cast<double>(std::max<std::int64_t>(visited - 1, 1));
  return total + (total - largest) / others * static_cast<double>(sites - visited);
}

std::unique_ptr<OrderedStream> stream_conflicts(const ConflictIndex& index, Family family,
                                                bool minimal) {
  const Tasks tasks(index.tree().sites());
  const auto make_worker = [&index, family, minimal, tasks](const StopFlag& stop) {
    const std::shared_ptr<Search> search = make_search(index, family, minimal, stop);
    return [&index, family, tasks, search](int task, const OrderedStream::Write& write) {
      RowWriter writer(index.tree(), family, write);
      for (int site = tasks.begin(task); site < tasks.end(task); ++site) {
        search->list(site, writer);
      }
      writer.flush();
    };
  };
  return std::make_unique<OrderedStream>(tasks.count(), index.threads(), make_worker);
}

}  // namespace mclpif
