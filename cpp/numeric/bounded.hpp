#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace mclpif {

// A double with a bound on its distance from the real number that it stands for.
//
// Each operation adds its own rounding, at most kRounding * |result| + kUnderflow, to the errors
// that it inherits. The bounds are rounded too, but they are sums and products of non-negative
// terms, so k operations leave them short by a factor (1 - 2^-53)^k at most. `margin` makes up for
// that, for any k below 2^30. Overflow makes the error infinite or NaN, and then no sign is
// certain.
struct Bounded {
  static constexpr double kRounding = 0x1p-53;
  // Far above the real 2^-1075, so that products of two errors are not slow subnormal numbers.
  static constexpr double kUnderflow = 0x1p-500;

  double value = 0;
  double error = 0;

  [[nodiscard]] double margin() const { return error * (1 + 0x1p-20); }
  // Both are NaN after an overflow, so use them only in comparisons that may then fail.
  [[nodiscard]] double lower() const { return value - outward_margin(); }
  [[nodiscard]] double upper() const { return value + outward_margin(); }

 private:
  [[nodiscard]] double outward_margin() const { return margin() + 4 * kRounding * std::abs(value); }
};

inline Bounded operator-(Bounded a) { return {-a.value, a.error}; }

// The rounding error of a sum is itself a double, so its bound cannot underflow past it.
inline Bounded operator+(Bounded a, Bounded b) {
  const double sum = a.value + b.value;
  return {sum, a.error + b.error + Bounded::kRounding * std::abs(sum)};
}

inline Bounded operator-(Bounded a, Bounded b) { return a + -b; }

inline Bounded operator*(Bounded a, Bounded b) {
  const double product = a.value * b.value;
  const double inherited = std::abs(a.value) * b.error + (std::abs(b.value) + b.error) * a.error;
  return {product, inherited + (Bounded::kRounding * std::abs(product) + Bounded::kUnderflow)};
}

// An overflow here leaves a finite error, but the next operation makes it infinite.
inline Bounded twice(Bounded a) { return {2 * a.value, 2 * a.error}; }

// The real number x must not be negative. With m = max(value, error), x is within `error` of m,
// and |sqrt(x) - sqrt(m)| = |x - m| / (sqrt(x) + sqrt(m)).
inline Bounded square_root(Bounded a) {
  const double error = a.margin() + Bounded::kUnderflow;
  const double root = std::sqrt(std::max(a.value, error));
  return {root, error / root + Bounded::kRounding * root};
}

// The real number x must be positive. Where x > value / 2, |1/x - 1/value| < 2 error / value^2.
inline Bounded reciprocal(Bounded a) {
  const double inverse = 1 / a.value;
  const double error = 2 * inverse * (a.error * inverse + Bounded::kRounding) + Bounded::kUnderflow;
  return {inverse, a.value > 4 * a.error ? error : std::numeric_limits<double>::infinity()};
}

inline bool surely_positive(Bounded a) { return a.value > a.margin(); }
inline bool surely_negative(Bounded a) { return -a.value > a.margin(); }

}  // namespace mclpif
