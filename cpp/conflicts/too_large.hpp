#pragma once

#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace mclpif {

// Thrown instead of running out of memory.
struct TooLarge : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void require_room(double bytes, double memory, const char* what, const char* cure) {
  const auto megabytes = [](double size) {
    return std::to_string(static_cast<std::int64_t>(std::ceil(size / 1e6))) + " MB";
  };
  if (bytes > memory) {
    throw TooLarge(std::string(what) + " need at least " + megabytes(bytes) + ", and " +
                   megabytes(memory) + " can be spared; " + cure);
  }
}

}  // namespace mclpif
