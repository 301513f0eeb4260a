#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

// Exact arithmetic. Boost is slow to compile, so only geometry/exact.cpp includes this.
namespace mclpif {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

// Turns doubles into integers, by one power of two that is common to them all.
class CommonScale {
 public:
  void include(double value) {
    if (value != 0) {
      unit_ = std::min(unit_, odd_times_power(value).second);
    }
  }

  // The value must have been included.
  [[nodiscard]] Integer operator()(double value) const {
    if (value == 0) {
      return 0;
    }
    const auto [odd, power] = odd_times_power(value);
    const Integer magnitude = Integer(odd) << (power - unit_);
    return value < 0 ? -magnitude : magnitude;
  }

 private:
  static std::pair<std::uint64_t, int> odd_times_power(double value) {
    constexpr int kDigits = std::numeric_limits<double>::digits;
    int power = 0;
    const auto digits =
        static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(value), &power), kDigits));
    const int zeros = std::countr_zero(digits);
    return {digits >> zeros, power - kDigits + zeros};
  }

  int unit_ = std::numeric_limits<int>::max();
};

// An integer combination of the products of up to three square roots of integers.
class Surd {
 public:
  static constexpr std::size_t kRoots = 3;
  using Radicands = std::array<Integer, kRoots>;

  Surd() = default;
  explicit Surd(Integer whole) { terms_[0] = std::move(whole); }

  // The square root of radicands[index]. The radicands must outlive all that is made from it.
  static Surd root(const Radicands& radicands, std::size_t index) {
    Integer remainder;
    Integer whole = boost::multiprecision::sqrt(radicands[index], remainder);
    if (remainder.is_zero()) {
      return Surd(std::move(whole));
    }
    Surd result;
    result.radicands_ = &radicands;
    result.terms_[std::size_t{1} << index] = 1;
    return result;
  }

  friend Surd operator-(Surd a) {
    for (Integer& term : a.terms_) {
      term.backend().negate();
    }
    return a;
  }

  friend Surd operator+(Surd a, const Surd& b) {
    a.radicands_ = a.radicands_ != nullptr ? a.radicands_ : b.radicands_;
    for (std::size_t roots = 0; roots < kTerms; ++roots) {
      if (!b.terms_[roots].is_zero()) {
        a.terms_[roots] += b.terms_[roots];
      }
    }
    return a;
  }

  friend Surd operator-(Surd a, const Surd& b) { return std::move(a) + -b; }
  friend Surd twice(const Surd& a) { return a + a; }

  friend Surd operator*(const Surd& a, const Surd& b) {
    Surd product;
    product.radicands_ = a.radicands_ != nullptr ? a.radicands_ : b.radicands_;
    for (std::size_t i = 0; i < kTerms; ++i) {
      for (std::size_t j = 0; j < kTerms && !a.terms_[i].is_zero(); ++j) {
        if (!b.terms_[j].is_zero()) {
          product.terms_[i ^ j] += product.times_radicands(a.terms_[i] * b.terms_[j], i & j);
        }
      }
    }
    return product;
  }

  [[nodiscard]] int sign() const { return sign_with(kRoots); }
  // The term that has no root.
  [[nodiscard]] const Integer& whole_part() const { return terms_[0]; }

 private:
  static constexpr std::size_t kTerms = std::size_t{1} << kRoots;

  [[nodiscard]] Integer times_radicands(Integer factor, std::size_t roots) const {
    for (std::size_t index = 0; index < kRoots && radicands_ != nullptr; ++index) {
      if (((roots >> index) & 1U) != 0) {
        factor *= (*radicands_)[index];
      }
    }
    return factor;
  }

  // Only the first `count` roots occur. Where a and b differ in sign, a + b sqrt(d) has the sign
  // of a times that of a^2 - b^2 d, which has one root fewer.
  [[nodiscard]] int sign_with(std::size_t count) const {
    if (count == 0 || radicands_ == nullptr) {
      return terms_[0].sign();
    }
    const std::size_t last = std::size_t{1} << (count - 1);
    Surd a;
    Surd b;
    a.radicands_ = b.radicands_ = radicands_;
    for (std::size_t roots = 0; roots < last; ++roots) {
      a.terms_[roots] = terms_[roots];
      b.terms_[roots] = terms_[roots | last];
    }
    const int sign_a = a.sign_with(count - 1);
    const int sign_b = b.sign_with(count - 1);
    if (sign_a * sign_b >= 0) {
      return sign_a != 0 ? sign_a : sign_b;
    }
    return sign_a * (a * a - b * b * Surd((*radicands_)[count - 1])).sign_with(count - 1);
  }

  // Bit k of an index says whether the term has the k-th root as a factor.
  std::array<Integer, kTerms> terms_;
  const Radicands* radicands_ = nullptr;
};

}  // namespace mclpif
