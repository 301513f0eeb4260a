#include "runtime/ordered_stream.hpp"

#include <algorithm>
#include <atomic>
#include <boost/core/lightweight_test.hpp>
#include <stdexcept>

namespace {

using mclpif::OrderedStream;
using mclpif::StopFlag;
using Chunk = OrderedStream::Chunk;

Chunk read(OrderedStream& stream, std::size_t size) {
  Chunk numbers;
  while (!stream.read(numbers, size, std::chrono::milliseconds(5))) {
  }
  return numbers;
}

// Far more is written than the stream holds, so the workers must wait for the reader.
void keeps_the_order_of_the_tasks() {
  constexpr int kTasks = 60;
  OrderedStream stream(kTasks, 4, [](const StopFlag&) {
    return [](int task, const OrderedStream::Write& write) {
      for (int chunk = 0; chunk < task % 3; ++chunk) {
        write(Chunk(100'000, task));
      }
    };
  });
  for (int task = 0; task < kTasks; ++task) {
    const std::size_t size = std::size_t{100'000} * (task % 3);
    BOOST_TEST(read(stream, size) == Chunk(size, task));
  }
  BOOST_TEST(read(stream, 1).empty());
}

void holds_back_endless_workers_and_ends_them() {
  std::atomic<int> chunks{0};
  {
    OrderedStream stream(3, 3, [&](const StopFlag&) {
      return [&](int task, const OrderedStream::Write& write) {
        for (;; ++chunks) {
          write(Chunk(1U << 16U, task));
        }
      };
    });
    BOOST_TEST(read(stream, 1U << 20U) == Chunk(1U << 20U, 0));
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  BOOST_TEST_LT(chunks.load(), 60);
}

void hands_on_a_failure() {
  OrderedStream stream(8, 2, [](const StopFlag&) {
    return [](int task, const OrderedStream::Write&) {
      if (task == 5) {
        throw std::range_error("failed");
      }
    };
  });
  BOOST_TEST_THROWS(read(stream, 1), std::range_error);
}

}  // namespace

int main() {
  keeps_the_order_of_the_tasks();
  holds_back_endless_workers_and_ends_them();
  hands_on_a_failure();
  return boost::report_errors();
}
