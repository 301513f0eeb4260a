#include "runtime/parallel.hpp"

#include <future>
#include <vector>

namespace mclpif {

void run_on_threads(int threads, const std::function<void(int)>& work) {
  // A future from std::async joins in its destructor, so no thread outlives an exception.
  std::vector<std::future<void>> others;
  for (int thread = 1; thread < threads; ++thread) {
    others.push_back(std::async(std::launch::async, work, thread));
  }
  work(0);
  for (auto& other : others) {
    other.get();
  }
}

}  // namespace mclpif
