#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>

// Short loops that the compiler turns into the widest vector code that this processor runs. Every
// version does the same operations in the same order, so all give the same results.
namespace mclpif {

// `portable` is what the compiler may assume everywhere: SSE2 on x86-64, NEON on ARM.
enum class VectorCode : std::uint8_t { scalar, portable, avx2, avx512 };

#if defined(__x86_64__) && defined(__GNUC__)
#define MCLPIF_TARGET(features) [[gnu::target(features)]]
inline VectorCode widest_vector_code() noexcept {
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    return VectorCode::avx512;
  }
  return __builtin_cpu_supports("avx2") ? VectorCode::avx2 : VectorCode::portable;
}
#else
#define MCLPIF_TARGET(features)
inline VectorCode widest_vector_code() noexcept { return VectorCode::portable; }
#endif

// Tests and benchmarks lower this.
inline std::atomic<VectorCode> vector_code{widest_vector_code()};

// Two flags for each of up to 32 lanes.
using LaneFlags = std::uint64_t;
constexpr LaneFlags kFirstFlag = 1;
constexpr LaneFlags kSecondFlag = LaneFlags{1} << 32U;

inline std::uint32_t first_flags(LaneFlags flags) { return static_cast<std::uint32_t>(flags); }
inline std::uint32_t second_flags(LaneFlags flags) { return first_flags(flags >> 32U); }

template <class Visit>
void for_each_bit(std::uint32_t bits, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) {
    visit(std::countr_zero(bits));
  }
}

// Gathers the flags that test(0) ... test(kLanes - 1) return. The test should not branch.
template <std::size_t kLanes, bool kVector>
struct LaneLoop {
  template <class Test>
  LaneFlags operator()(const Test& test) const {
    LaneFlags flags = 0;
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC unroll 1
#endif
    for (LaneFlags lane = 0; lane < kLanes; ++lane) {
      flags |= test(lane) << lane;
      if constexpr (!kVector) {
        // A barrier to the compiler alone, which keeps it from merging the lanes.
        std::atomic_signal_fence(std::memory_order_seq_cst);
      }
    }
    return flags;
  }
};

namespace detail {

template <class Body, class Loop>
MCLPIF_TARGET("avx512f,avx512dq,avx512vl,bmi,popcnt")
[[gnu::flatten]] void with_avx512(const Body& body, Loop loop) {
  body(loop);
}

template <class Body, class Loop>
MCLPIF_TARGET("avx2")
[[gnu::flatten]] void with_avx2(const Body& body, Loop loop) {
  body(loop);
}

template <class Body, class Loop>
[[gnu::flatten, gnu::noinline]] void with_portable(const Body& body, Loop loop) {
  body(loop);
}

}  // namespace detail

// Calls body(loop), compiled for this processor, with a LaneLoop.
template <std::size_t kLanes, class Body>
void vectorised(const Body& body) {
  switch (vector_code.load(std::memory_order_relaxed)) {
    case VectorCode::avx512:
      detail::with_avx512(body, LaneLoop<kLanes, true>{});
      break;
    case VectorCode::avx2:
      detail::with_avx2(body, LaneLoop<kLanes, true>{});
      break;
    case VectorCode::portable:
      detail::with_portable(body, LaneLoop<kLanes, true>{});
      break;
    case VectorCode::scalar:
      detail::with_portable(body, LaneLoop<kLanes, false>{});
      break;
  }
}

}  // namespace mclpif
