#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/stop.hpp"

namespace mclpif {

// Runs numbered tasks on threads, and hands on their output in the order of the tasks. Workers
// wait while the reader is behind, so memory stays bounded.
class OrderedStream {
 public:
  using Chunk = std::vector<std::int32_t>;
  using Write = std::function<void(Chunk)>;
  using Worker = std::function<void(int task, const Write& write)>;

  // Each thread makes one worker of its own.
  OrderedStream(int tasks, int threads, std::function<Worker(const StopFlag&)> make_worker);
  OrderedStream(const OrderedStream&) = delete;
  OrderedStream& operator=(const OrderedStream&) = delete;
  ~OrderedStream();

  // Appends output until `into` has `size` numbers or the stream ends, and then returns true.
  // Returns false if `patience` runs out first. Throws what a worker threw.
  bool read(Chunk& into, std::size_t size, std::chrono::milliseconds patience);

 private:
  struct Output {
    std::deque<Chunk> chunks;
    bool finished = false;
  };

  void work();
  void write(int task, Chunk chunk);
  void take(Chunk& into, std::size_t size);
  void close();

  int tasks_;
  std::function<Worker(const StopFlag&)> make_worker_;
  StopFlag stop_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::condition_variable progress_;
  // Of the tasks that have started, from `head_` on.
  std::deque<Output> outputs_;
  int head_ = 0;
  std::size_t taken_from_chunk_ = 0;
  std::size_t buffered_ = 0;
  std::exception_ptr failure_;
  std::vector<std::thread> threads_;
};

}  // namespace mclpif
