#pragma once

#include <array>
#include <limits>

namespace mclpif {

// One error bound for all the polynomials of geometry/certificate.hpp, evaluated in plain doubles.
//
// Let every length be at most M and be out by at most E, and every unit vector be out by at most s.
// A polynomial of degree k <= 6 in the lengths, whose coefficients sum in magnitude to C <= 160 and
// whose terms take at most 24 roundings, is then out by at most C M^k (k E / M + s + 24 * 2^-53).
// That is below 1024 M^(k-1) (E + M (s + 2^-50)), with room for the roundings of the bound itself.
class RoughBound {
 public:
  RoughBound(double longest, double blur, double skew) {
    const double length = longest + blur;
    // Below 1e45 no sixth power overflows. Beyond it no sign is certain.
    const double overflow = length < 1e45 ? 0 : std::numeric_limits<double>::infinity();
    const double first = 1024 * (blur + length * (skew + 0x1p-50)) + overflow;
    const double squared = length * length;
    const double fourth = squared * squared;
    errors_ = {0,
               first,
               first * length,
               first * squared,
               first * (squared * length),
               first * fourth,
               first * (fourth * length)};
  }

  // Both are false where anything is NaN.
  [[nodiscard]] bool surely_positive(double value, int degree) const {
    return value > errors_[degree] + kUnderflow;
  }
  [[nodiscard]] bool surely_negative(double value, int degree) const {
    return surely_positive(-value, degree);
  }

 private:
  static constexpr double kUnderflow = 0x1p-1000;
  std::array<double, 7> errors_{};
};

inline double twice(double value) { return 2 * value; }

}  // namespace mclpif
