#pragma once

#include <array>

namespace mclpif {

inline double twice(double value) { return 2 * value; }
inline double smaller(double a, double b) { return a < b ? a : b; }
inline double larger(double a, double b) { return a > b ? a : b; }

// One error bound for all the polynomials of geometry/certificate.hpp, evaluated in plain doubles.
//
// Let every length be at most M and be out by at most E, and every unit vector be out by at most s.
// A polynomial of degree k <= 6 in the lengths, whose coefficients sum in magnitude to C <= 160 and
// whose terms take at most 24 roundings, is then out by at most C M^k (k E / M + s + 24 * 2^-53).
// That is below 1024 M^(k-1) (E + M (s + 2^-50)), with room for the roundings of the bound itself.
//
// Underflow is covered by taking M to be at least 2^-150. Overflow needs M above 2^168, and a
// factor of 2^860 that is put in and taken out again makes the bound infinite before then.
class RoughBound {
 public:
  RoughBound(double longest, double blur, double skew) {
    const double length = longest + blur + 0x1p-150;
    const double first = (blur + (length * 0x1p860) * (skew * 0x1p-860 + 0x1p-910)) * 1024.0;
    const double squared = length * length;
    const double third = first * squared;
    const double fifth = third * squared;
    errors_ = {first, first * length, third, third * length, fifth, fifth * length};
  }

  // Infinite where nothing is certain.
  [[nodiscard]] double error(int degree) const { return errors_[degree - 1]; }
  [[nodiscard]] bool surely_positive(double value, int degree) const {
    return value > error(degree);
  }
  [[nodiscard]] bool surely_negative(double value, int degree) const {
    return surely_positive(-value, degree);
  }

 private:
  std::array<double, 6> errors_;
};

}  // namespace mclpif
