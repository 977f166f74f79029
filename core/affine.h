// A transform as the kernels take it: composed in double precision, and only then rounded.
#pragma once

#include "core/math.h"

namespace olema {

struct Affine {
  Affine() = default;
  explicit Affine(const Mat4d& m) : x(row(m, 0)), y(row(m, 1)), z(row(m, 2)), origin(row(m, 3)) {}

  static Vec3d row(const Mat4d& m, int index) { return {m[index][0], m[index][1], m[index][2]}; }

  [[nodiscard]] Vec3f operator()(const Vec3f& p) const { return x * p.x + y * p.y + z * p.z + origin; }
  [[nodiscard]] Vec3f ofDirection(const Vec3f& v) const { return x * v.x + y * v.y + z * v.z; }
  /// Part of the way to `other`, as each point moves in a straight line.
  [[nodiscard]] Affine towards(const Affine& other, float fraction) const {
    Affine mixed = *this;
    for (const auto part : {&Affine::x, &Affine::y, &Affine::z, &Affine::origin}) {
      mixed.*part += (other.*part - this->*part) * fraction;
    }
    return mixed;
  }

  [[nodiscard]] Box3f operator()(const Box3f& box) const {
    const auto absolute = [](const Vec3f& v) { return Vec3f(std::abs(v.x), std::abs(v.y), std::abs(v.z)); };
    const auto stretched = [&](const Vec3f& v) { return absolute(x) * v.x + absolute(y) * v.y + absolute(z) * v.z; };
    const Vec3f centre = (*this)(box.center());
    const Vec3f rounding = (stretched(absolute(box.min) + absolute(box.max)) + absolute(origin)) * 1e-6F;
    const Vec3f reach = stretched(box.size() / 2) + rounding;
    return {centre - reach, centre + reach};
  }
  bool operator==(const Affine&) const = default;

  Vec3f x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};  ///< Where the axes go.
  Vec3f origin{0};
};

}  // namespace olema
