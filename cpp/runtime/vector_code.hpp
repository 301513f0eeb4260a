#pragma once

#include <atomic>
#include <cstdint>

#if defined(__x86_64__) && defined(__GNUC__)
#define MCLPIF_X86
#endif

// Which vector instructions are in use.
namespace mclpif {

// `portable` is what the compiler may assume everywhere: SSE2 on x86-64, NEON on ARM.
enum class VectorCode : std::uint8_t { scalar, portable, avx2, avx512 };

inline VectorCode widest_vector_code() noexcept {
#ifdef MCLPIF_X86
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    return VectorCode::avx512;
  }
  return __builtin_cpu_supports("avx2") ? VectorCode::avx2 : VectorCode::portable;
#else
  return VectorCode::portable;
#endif
}

// Tests and benchmarks lower this.
inline std::atomic<VectorCode> vector_code{widest_vector_code()};

}  // namespace mclpif
