#pragma once

#include <functional>

namespace mclpif {

// Calls work(0) here and work(1) ... work(threads - 1) on threads of their own, waits for all,
// and throws the first exception that any of them threw.
void run_on_threads(int threads, const std::function<void(int)>& work);

}  // namespace mclpif
