#include "numeric/wide_count.hpp"

#include <boost/core/lightweight_test.hpp>

using mclpif::WideCount;

int main() {
  constexpr std::uint64_t kLargest = ~std::uint64_t{0};
  // (2^64 - 1)^3 = 2^192 - 3 * 2^128 + 3 * 2^64 - 1.
  WideCount cube = WideCount(kLargest) * kLargest * kLargest;
  BOOST_TEST((cube.digits() == WideCount::Digits{~0U, ~0U, 2, 0, ~0U - 2, ~0U}));
  cube += WideCount(1);
  BOOST_TEST((cube.digits() == WideCount::Digits{0, 0, 3, 0, ~0U - 2, ~0U}));
  BOOST_TEST_EQ((WideCount(3) * (std::uint64_t{1} << 63U) * 8).rounded(), 3 * 0x1p66);
  return boost::report_errors();
}
