#include "tessellate/surface/bicubic.h"

#include "tessellate/surface/surface.h"

namespace olema {
namespace {

Point4 least(Point4 a, Point4 b) { return a < b ? a : b; }
Point4 greatest(Point4 a, Point4 b) { return a > b ? a : b; }
Point4 absolute(Point4 a) { return greatest(a, -a); }

/// Coefficients from the constant up, or Bezier points.
using Cubic = std::array<Point4, 4>;

Cubic columnOf(const Bicubic::Net& net, int i) { return {net[i], net[4 + i], net[8 + i], net[12 + i]}; }
Cubic rowOf(const Bicubic::Net& net, int i) { return {net[4 * i], net[4 * i + 1], net[4 * i + 2], net[4 * i + 3]}; }

Point4 valueOf(const Cubic& c, float x) { return (c[0] + c[1] * x) + (c[2] + c[3] * x) * (x * x); }
Cubic slopeOf(const Cubic& c) { return {c[1], c[2] * 2, c[3] * 3, Point4{}}; }

/// The curve over `range` lies within these.
Cubic bezierPointsOf(const Cubic& c, Interval range) {
  const float third = range.width() * (1.0F / 3);
  const auto handle = [&](float x) { return (c[1] + c[2] * (2 * x) + c[3] * (3 * x * x)) * third; };
  const Point4 start = valueOf(c, range.low), end = valueOf(c, range.high);
  return {start, start + handle(range.low), end - handle(range.high), end};
}

struct Box4 {
  Point4 low, high;
};

Box4 hullOf(const Box4& a, const Box4& b) { return {least(a.low, b.low), greatest(a.high, b.high)}; }

Box4 boundCurve(const Cubic& c, Interval range) {
  const Cubic p = bezierPointsOf(c, range);
  return {least(least(p[0], p[1]), least(p[2], p[3])), greatest(greatest(p[0], p[1]), greatest(p[2], p[3]))};
}

/// `rows` has a cubic in s for each power of t. Borders are bounded far more often than areas, and take less work.
Box4 boundSurface(const std::array<Cubic, 4>& rows, Interval s, Interval t) {
  if (s.width() == 0) {
    return boundCurve(
        {valueOf(rows[0], s.low), valueOf(rows[1], s.low), valueOf(rows[2], s.low), valueOf(rows[3], s.low)}, t);
  }
  const auto column = [](const std::array<Cubic, 4>& of, int i) {
    return Cubic{of[0][i], of[1][i], of[2][i], of[3][i]};
  };
  if (t.width() == 0) {
    const auto at = [&](int i) { return valueOf(column(rows, i), t.low); };
    return boundCurve({at(0), at(1), at(2), at(3)}, s);
  }
  const std::array<Cubic, 4> net{bezierPointsOf(rows[0], s), bezierPointsOf(rows[1], s), bezierPointsOf(rows[2], s),
                                 bezierPointsOf(rows[3], s)};
  const auto along = [&](int i) { return boundCurve(column(net, i), t); };
  return hullOf(hullOf(along(0), along(1)), hullOf(along(2), along(3)));
}

Box4 operator*(const Box4& a, const Box4& b) {
  const Point4 p = a.low * b.low, q = a.low * b.high, r = a.high * b.low, s = a.high * b.high;
  return {least(least(p, q), least(r, s)), greatest(greatest(p, q), greatest(r, s))};
}

/// Each axis takes the range of the next.
Box4 rotated(const Box4& box) {
  const auto next = [](Point4 p) { return Point4{p[1], p[2], p[0], p[3]}; };
  return {next(box.low), next(box.high)};
}

}  // namespace

Bicubic::Bicubic(const Net& points, const Basis& toPowers) {
  // Measured from one of its points, a small patch far from the origin keeps its precision.
  const Point4 origin = points[5];
  Net offsets;
  for (size_t i = 0; i < offsets.size(); ++i) offsets[i] = points[i] - origin;
  const auto convert = [&](const Cubic& c, int power) {
    const std::array<float, 4>& w = toPowers[power];
    return (w[0] * c[0] + w[1] * c[1]) + (w[2] * c[2] + w[3] * c[3]);
  };
  Net half;
  for (int i = 0; i < 16; ++i) half[i] = convert(rowOf(offsets, i / 4), i % 4);
  for (int i = 0; i < 16; ++i) terms_[i / 4][i % 4] = convert(columnOf(half, i % 4), i / 4);

  Point4 size{};
  for (int i = 1; i < 16; ++i) size += absolute(terms_[i / 4][i % 4]);
  terms_[0][0] += origin;
  rounding_ = (size + absolute(terms_[0][0])) * 1e-6F;
  perSize_ = 1 / std::max({size[0], size[1], size[2], 1e-30F});
}

Bicubic Bicubic::ofBSpline(const Net& controls) {
  constexpr float kSixth = 1.0F / 6;
  return {
      controls,
      {{{kSixth, 4 * kSixth, kSixth, 0}, {-0.5F, 0, 0.5F, 0}, {0.5F, -1, 0.5F, 0}, {-kSixth, 0.5F, -0.5F, kSixth}}}};
}

Bicubic Bicubic::ofBezier(const Net& controls) {
  return {controls, {{{1, 0, 0, 0}, {-3, 3, 0, 0}, {3, -6, 3, 0}, {-1, 3, -3, 1}}}};
}

Bicubic Bicubic::through(const Net& points) {
  // The inverse of the Vandermonde matrix of kNodes.
  return {points,
          {{{1, 0, 0, 0},
            {-19.0F / 3, 8, -8.0F / 3, 1},
            {32.0F / 3, -56.0F / 3, 40.0F / 3, -16.0F / 3},
            {-16.0F / 3, 32.0F / 3, -32.0F / 3, 16.0F / 3}}}};
}

Vec3f Bicubic::at(float s, float t) const { return toVec3(boundSurface(terms_, {s, s}, {t, t}).low); }

[[gnu::flatten]] Box3f Bicubic::boundPositions(Interval s, Interval t) const {
  const Box4 box = boundSurface(terms_, s, t);
  return {toVec3(box.low - rounding_), toVec3(box.high + rounding_)};
}

[[gnu::flatten]] Box3f Bicubic::boundNormals(Interval s, Interval t) const {
  const auto boundTangents = [&](const std::array<Cubic, 4>& rows) {
    constexpr float kRounding = 2e-6F;
    const Box4 box = boundSurface(rows, s, t);
    return Box4{box.low * perSize_ - kRounding, box.high * perSize_ + kRounding};
  };
  const auto times = [](const Cubic& c, float by) { return Cubic{c[0] * by, c[1] * by, c[2] * by, c[3] * by}; };
  const Box4 alongS = boundTangents({slopeOf(terms_[0]), slopeOf(terms_[1]), slopeOf(terms_[2]), slopeOf(terms_[3])});
  const Box4 alongT = boundTangents({terms_[1], times(terms_[2], 2), times(terms_[3], 3), Cubic{}});
  const Box4 added = alongS * rotated(alongT), taken = rotated(alongS) * alongT;
  const Box4 cross = rotated({added.low - taken.high, added.high - taken.low});
  return boundUnitVectors({toVec3(cross.low), toVec3(cross.high)}, 2 * kLeastCross);
}

}  // namespace olema
