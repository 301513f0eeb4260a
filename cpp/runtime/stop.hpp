#pragma once

#include <atomic>
#include <exception>

namespace mclpif {

// Unwinds a computation that has no use for a partial result.
struct Stopped : std::exception {};

// Raised from another thread to end a long computation early.
class StopFlag {
 public:
  void request() { requested_.store(true, std::memory_order_relaxed); }
  [[nodiscard]] bool requested() const { return requested_.load(std::memory_order_relaxed); }
  void throw_if_requested() const {
    if (requested()) {
      throw Stopped();
    }
  }

 private:
  std::atomic<bool> requested_{false};
};

}  // namespace mclpif
