#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace mclpif {

// A count below 2^192, which holds the number of ways to choose six of 2^31 points.
class WideCount {
 public:
  using Digits = std::array<std::uint32_t, 6>;

  explicit WideCount(std::uint64_t value = 0) : digits_{low(value), low(value >> 32U)} {}

  WideCount& operator+=(const WideCount& other) {
    add_product(other, 1, 0);
    return *this;
  }

  WideCount operator*(std::uint64_t factor) const {
    WideCount product;
    product.add_product(*this, low(factor), 0);
    product.add_product(*this, low(factor >> 32U), 1);
    return product;
  }

  // In base 2^32, the least significant first.
  [[nodiscard]] const Digits& digits() const { return digits_; }

  [[nodiscard]] double rounded() const {
    double value = 0;
    for (std::size_t i = digits_.size(); i-- > 0;) {
      value = value * 0x1p32 + digits_[i];
    }
    return value;
  }

 private:
  static std::uint32_t low(std::uint64_t value) { return static_cast<std::uint32_t>(value); }

  void add_product(const WideCount& other, std::uint64_t digit, std::size_t shift) {
    std::uint64_t carry = 0;
    for (std::size_t i = shift; i < digits_.size(); ++i) {
      carry += digits_[i] + other.digits_[i - shift] * digit;
      digits_[i] = low(carry);
      carry >>= 32U;
    }
  }

  Digits digits_;
};

}  // namespace mclpif
