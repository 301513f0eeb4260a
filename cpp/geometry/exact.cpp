#include "geometry/exact.hpp"

#include <array>
#include <atomic>
#include <cstddef>

#include "numeric/surd.hpp"

namespace mclpif {
namespace {

std::atomic<std::uint64_t> call_count{0};

void include(CommonScale& scale, const Disk& disk) {
  scale.include(disk.x);
  scale.include(disk.y);
  scale.include(disk.radius);
}

Vector<Surd> offset(const CommonScale& scale, const Disk& from, const Disk& to) {
  return {Surd(scale(to.x) - scale(from.x)), Surd(scale(to.y) - scale(from.y))};
}

}  // namespace

bool exact::within(const Disk& a, const Disk& b, double reach) {
  call_count.fetch_add(1, std::memory_order_relaxed);
  CommonScale scale;
  include(scale, a);
  include(scale, b);
  scale.include(reach);
  const Vector<Integer> apart{scale(b.x) - scale(a.x), scale(b.y) - scale(a.y)};
  const Integer sum = scale(a.radius) + scale(b.radius) + scale(reach);
  return dot(apart, apart) <= sum * sum;
}

bool exact::certifies(Claim claim, std::span<const Region> pieces) {
  call_count.fetch_add(1, std::memory_order_relaxed);
  CommonScale scale;
  for (const Region& region : pieces) {
    include(scale, region.first);
    include(scale, region.second);
    scale.include(region.reach);
  }

  Surd::Radicands radicands;
  std::array<Piece<Surd>, 3> built;
  // Corners are fractions, so all the pieces are enlarged by the product of their divisors.
  Surd enlargement(1);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const auto& [first, second, reach] = pieces[i];
    Piece<Surd>& piece = built[i];
    piece.is_cap = first != second;
    piece.centre = enlargement * offset(scale, pieces[0].first, first);
    piece.radius = enlargement * Surd(scale(reach) + (piece.is_cap ? 0 : scale(first.radius)));
    if (piece.is_cap) {
      const Vector<Surd> axis = offset(scale, first, second);
      const Crossing<Surd> corner(axis, Surd(scale(first.radius)), Surd(scale(second.radius)));
      radicands[i] = corner.discriminant.whole_part();
      piece.from = corner.along * axis + Surd::root(radicands, i) * turned_left(axis);
      piece.to = piece.from - corner.divisor * axis;
      for (std::size_t earlier = 0; earlier <= i; ++earlier) {
        built[earlier].centre = corner.divisor * built[earlier].centre;
        built[earlier].radius = corner.divisor * built[earlier].radius;
      }
      piece.centre = piece.centre + enlargement * piece.from;
      enlargement = enlargement * corner.divisor;
    }
  }
  auto positive = [](const Surd& number, int /*degree*/) { return number.sign() > 0; };
  return pieces.size() == 2 ? certifies(claim, positive, built[0], built[1])
                            : certifies(claim, positive, built[0], built[1], built[2]);
}

std::uint64_t exact::calls() { return call_count.load(std::memory_order_relaxed); }

}  // namespace mclpif
