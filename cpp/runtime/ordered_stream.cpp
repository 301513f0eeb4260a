#include "runtime/ordered_stream.hpp"

#include <algorithm>
#include <utility>

namespace mclpif {
namespace {

constexpr std::size_t kMostBuffered = std::size_t{1} << 21U;
// Waking the reader for less costs more than the work.
constexpr std::size_t kWorthReading = std::size_t{1} << 16U;

}  // namespace

OrderedStream::OrderedStream(int tasks, int threads,
                             std::function<Worker(const StopFlag&)> make_worker)
    : tasks_(tasks), make_worker_(std::move(make_worker)) {
  try {
    for (int thread = 0; thread < std::min(threads, tasks); ++thread) {
      threads_.emplace_back([this] { work(); });
    }
  } catch (...) {
    close();
    throw;
  }
}

OrderedStream::~OrderedStream() { close(); }

void OrderedStream::close() {
  {
    const std::scoped_lock lock(mutex_);
    stop_.request();
  }
  room_.notify_all();
  for (std::thread& thread : threads_) {
    thread.join();
  }
}

void OrderedStream::work() {
  try {
    const Worker worker = make_worker_(stop_);
    std::unique_lock lock(mutex_);
    while (head_ + std::ssize(outputs_) < tasks_ && !stop_.requested()) {
      const int task = head_ + static_cast<int>(outputs_.size());
      outputs_.emplace_back();
      lock.unlock();
      worker(task, [&](Chunk chunk) { write(task, std::move(chunk)); });
      lock.lock();
      outputs_[task - head_].finished = true;
      if (buffered_ >= kWorthReading) {
        progress_.notify_one();
      }
    }
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    failure_ = failure_ ? failure_ : std::current_exception();
  }
  progress_.notify_one();
}

void OrderedStream::write(int task, Chunk chunk) {
  std::unique_lock lock(mutex_);
  // The reader waits for the head task alone, so that one must always be able to go on.
  room_.wait(lock, [&] {
    return buffered_ < kMostBuffered || (task == head_ && outputs_.front().chunks.empty()) ||
           stop_.requested();
  });
  stop_.throw_if_requested();
  buffered_ += chunk.size();
  outputs_[task - head_].chunks.push_back(std::move(chunk));
  if (buffered_ >= kWorthReading) {
    progress_.notify_one();
  }
}

void OrderedStream::take(Chunk& into, std::size_t size) {
  while (into.size() < size && !outputs_.empty()) {
    Output& output = outputs_.front();
    if (output.chunks.empty()) {
      if (!output.finished) {
        return;
      }
      outputs_.pop_front();
      ++head_;
      continue;
    }
    const Chunk& chunk = output.chunks.front();
    const std::size_t count = std::min(chunk.size() - taken_from_chunk_, size - into.size());
    const std::int32_t* first = chunk.data() + taken_from_chunk_;
    into.insert(into.end(), first, first + count);
    buffered_ -= count;
    taken_from_chunk_ += count;
    if (taken_from_chunk_ == chunk.size()) {
      output.chunks.pop_front();
      taken_from_chunk_ = 0;
    }
  }
}

bool OrderedStream::read(Chunk& into, std::size_t size, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  return progress_.wait_for(lock, patience, [&] {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    take(into, size);
    room_.notify_all();
    return into.size() == size || head_ == tasks_;
  });
}

}  // namespace mclpif
