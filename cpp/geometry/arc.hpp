#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "geometry/certificate.hpp"
#include "geometry/region.hpp"
#include "numeric/rough.hpp"

// The pieces of regions in plain doubles. Positions are measured from a nearby `origin`, so that
// errors do not grow with the coordinates; arcs that are tested together must share it.
namespace mclpif {

struct Arc {
  // A cap's cone is given by unit vectors, and a disk's by zeros.
  Piece<double> piece;
  // Bounds on the error of each coordinate of the centre, and of each of the cone's. Never NaN.
  double blur = 0;
  double skew = 0;
  // What it is rebuilt from when a sign is in doubt: one disk twice, or the two disks of a cap that
  // lies to the left of the line from the first to the second.
  const Disk* first = nullptr;
  const Disk* second = nullptr;
  double reach = 0;

  [[nodiscard]] Region source() const { return {*first, *second, reach}; }
};

// Where two circles cross, measured from the first centre.
struct Corners {
  Vector<double> left;
  Vector<double> right;
  double blur = 0;
};

// The disks must meet, and must not be nested.
Corners corners_of(const Disk& first, const Disk& second);

inline Vector<double> offset(const Disk& from, const Disk& to) {
  return {to.x - from.x, to.y - from.y};
}

// Covers two roundings in each coordinate of the vector, or of its sum with a shorter one.
inline double rounding_in(const Vector<double>& vector) {
  return 0x1p-51 * (std::abs(vector.x) + std::abs(vector.y));
}

// Arcs refer to their disks, which must outlive them.
inline Arc enlarged_disk(const Disk& origin, const Disk& disk, double reach) {
  const Vector<double> centre = offset(origin, disk);
  return {
      {centre, disk.radius + reach, {}, {}, false}, rounding_in(centre), 0, &disk, &disk, reach};
}

inline std::array<Arc, 2> caps_of(const Disk& origin, const Disk& first, const Disk& second,
                                  const Corners& corners, double reach) {
  const Vector<double> base = offset(origin, first);
  const Vector<double> axis = offset(first, second);
  const double to_first = 1 / first.radius;
  const double to_second = 1 / second.radius;
  const double inner = corners.blur + 0x1p-49 * (first.radius + second.radius);
  const double blur = inner + rounding_in(base);
  const double skew = inner * std::max(to_first, to_second);
  const Vector<double>& left = corners.left;
  const Vector<double>& right = corners.right;
  const Piece<double> left_cap{base + left, reach, to_first * left, to_second * (left - axis),
                               true};
  const Piece<double> right_cap{base + right, reach, to_second * (right - axis), to_first * right,
                                true};
  return {{{left_cap, blur, skew, &first, &second, reach},
           {right_cap, blur, skew, &second, &first, reach}}};
}

// The longest of the lengths that `b` brings to a certificate whose first piece is `a`.
inline double longest(const Piece<double>& a, const Piece<double>& b) {
  const Vector<double> apart = b.centre - a.centre;
  return larger(larger(std::abs(apart.x), std::abs(apart.y)), larger(a.radius, b.radius));
}

inline RoughBound rough_bound(const Arc& a, const Arc& b) {
  return {longest(a.piece, b.piece), a.blur + b.blur, a.skew + b.skew};
}

inline RoughBound rough_bound(const Arc& a, const Arc& b, const Arc& c) {
  return {larger(longest(a.piece, b.piece), longest(a.piece, c.piece)), a.blur + b.blur + c.blur,
          a.skew + b.skew + c.skew};
}

// These two decide with a running error bound, and failing that exactly.
bool carefully_certified(Claim claim, const Arc& a, const Arc& b);
bool carefully_certified(Claim claim, const Arc& a, const Arc& b, const Arc& c);

enum class Verdict : std::uint8_t { no, in_doubt, yes };

template <class... Arcs>
Verdict roughly_certified(Claim claim, const Arcs&... arcs) {
  const auto bound = rough_bound(arcs...);
  bool sure = true;
  auto positive = [&](double value, int degree) {
    sure &= bound.surely_positive(value, degree);
    return !bound.surely_negative(value, degree);
  };
  if (!certifies(claim, positive, arcs.piece...)) {
    return Verdict::no;
  }
  return sure ? Verdict::yes : Verdict::in_doubt;
}

// Whether the claim holds for two or three arcs, exactly.
template <class... Arcs>
bool certified(Claim claim, const Arcs&... arcs) {
  const Verdict verdict = roughly_certified(claim, arcs...);
  return verdict == Verdict::in_doubt ? carefully_certified(claim, arcs...)
                                      : verdict == Verdict::yes;
}

}  // namespace mclpif
