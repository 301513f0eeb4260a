#pragma once

#include <cstdint>

#include "numeric/rough.hpp"
#include "numeric/vector.hpp"

// Proofs that regions share no point, written once for rough, bounded and exact numbers.
//
// A region's boundary is made of pieces of circles: the two enlarged disks, and a cap about each
// corner of the lens. The region lies behind every tangent of an enlarged disk, and behind those
// tangents of a cap whose normals are in the cap's cone. A certificate is one piece from each of
// two or three regions, with such tangents that leave no point behind them all.
//
// Regions with no common point always have one. Drop disks until no more can go, and let x
// minimise the greatest of these convex functions: |x - centre|^2 - radius^2 for a region of one
// disk, and dist(x, lens)^2 - reach^2 for the others. All are equal and positive at x, and their
// gradients surround 0. If x were not strictly inside a cap's cone, the same tangents would do
// with one disk of that lens, so another could go. Hence every function is a piece's power near x,
// and x is the pieces' radical centre. It is unique, so one choice of caps at most is certified.
namespace mclpif {

// What is asked of two or three pieces.
enum class Claim : std::uint8_t {
  // They are a certificate for their regions.
  regions,
  // They would be one if each were its whole disk.
  disks,
  // They are a certificate for their regions, and their centres go round anticlockwise.
  anticlockwise,
};

template <class Number>
struct Piece {
  Vector<Number> centre;
  Number radius{};
  // A cap's cone turns left from `from` to `to`, by half a turn at most.
  Vector<Number> from;
  Vector<Number> to;
  bool is_cap = false;
};

// Two circles cross at first + (along * axis +- sqrt(discriminant) * turned_left(axis)) / divisor.
template <class Number>
struct Crossing {
  Number along;
  Number discriminant;
  Number divisor;

  // `axis` leads from the first centre to the second.
  Crossing(const Vector<Number>& axis, const Number& first_radius, const Number& second_radius) {
    const Number squared = dot(axis, axis);
    const Number sum = first_radius + second_radius;
    const Number difference = first_radius - second_radius;
    along = squared + difference * sum;
    discriminant = (sum * sum - squared) * (squared - difference * difference);
    divisor = twice(squared);
  }
};

// A circle seen from another's centre. Their radical axis is where 2 x . offset = level.
template <class Number>
struct RadicalAxis {
  Vector<Number> offset;
  Number squared_distance{};
  Number level{};
};

template <class Number>
RadicalAxis<Number> radical_axis(const Piece<Number>& origin, const Piece<Number>& other) {
  const Vector<Number> offset = other.centre - origin.centre;
  const Number squared = dot(offset, offset);
  return {offset, squared, squared + origin.radius * origin.radius - other.radius * other.radius};
}

// The point of equal power to three circles. Each field is multiplied by `scale`, which is positive
// unless the centres are in line.
template <class Number>
struct RadicalCentre {
  // Twice the signed area of the triangle of the centres; the only field that is not scaled.
  Number area;
  Number scale;
  // Its barycentric coordinates in the triangle of the centres.
  Number first_weight;
  Number second_weight;
  Number third_weight;
  Number twice_power;

  RadicalCentre(const Number& radius, const RadicalAxis<Number>& p, const RadicalAxis<Number>& q) {
    area = cross(p.offset, q.offset);
    const Number inner = dot(p.offset, q.offset);
    scale = twice(area * area);
    second_weight = p.level * q.squared_distance - q.level * inner;
    third_weight = q.level * p.squared_distance - p.level * inner;
    first_weight = scale - second_weight - third_weight;
    twice_power =
        second_weight * p.level + third_weight * q.level - twice(scale * (radius * radius));
  }
};

// In what follows, `positive` is given each number that must be positive, with its degree in the
// lengths, and returns whether to go on. The result is whether it always did.

template <class Number, class Test>
bool in_cone(const Piece<Number>& cap, const Vector<Number>& normal, int degree, Test& positive) {
  return positive(cross(cap.from, normal), degree) && positive(cross(normal, cap.to), degree);
}

template <class Number, class Test>
bool certifies(Claim claim, Test& positive, const Piece<Number>& a, const Piece<Number>& b) {
  const Vector<Number> offset = b.centre - a.centre;
  const Number sum = a.radius + b.radius;
  if (!positive(dot(offset, offset) - sum * sum, 2)) {
    return false;
  }
  return claim == Claim::disks || ((!a.is_cap || in_cone(a, offset, 1, positive)) &&
                                   (!b.is_cap || in_cone(b, a.centre - b.centre, 1, positive)));
}

template <class Number, class Test>
bool certifies(Claim claim, Test& positive, const Piece<Number>& a, const Piece<Number>& b,
               const Piece<Number>& c) {
  const RadicalAxis<Number> p = radical_axis(a, b);
  const RadicalAxis<Number> q = radical_axis(a, c);
  const RadicalCentre<Number> centre(a.radius, p, q);
  if (!(positive(centre.twice_power, 6) && positive(centre.first_weight, 4) &&
        positive(centre.second_weight, 4) && positive(centre.third_weight, 4))) {
    return false;
  }
  if (claim == Claim::disks) {
    return true;
  }
  const Vector<Number> normal = centre.second_weight * p.offset + centre.third_weight * q.offset;
  return (claim != Claim::anticlockwise || positive(centre.area, 2)) &&
         (!a.is_cap || in_cone(a, normal, 5, positive)) &&
         (!b.is_cap || in_cone(b, normal - centre.scale * p.offset, 5, positive)) &&
         (!c.is_cap || in_cone(c, normal - centre.scale * q.offset, 5, positive));
}

}  // namespace mclpif
