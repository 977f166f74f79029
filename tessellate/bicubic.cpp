#include "tessellate/bicubic.h"

#include "tessellate/surface.h"

namespace olema {
namespace {

using Weights = std::array<float, 4>;

Point4 least(Point4 a, Point4 b) { return a < b ? a : b; }
Point4 greatest(Point4 a, Point4 b) { return a > b ? a : b; }
Point4 absolute(Point4 a) { return greatest(a, -a); }

Point4 weigh(const Weights& w, const Point4* values, size_t stride) {
  return (w[0] * values[0] + w[1] * values[stride]) + (w[2] * values[2 * stride] + w[3] * values[3 * stride]);
}

/// Combines the columns of a net by each of `alongS`, and then its rows by each of `alongT`.
template <size_t Columns, size_t Rows>
std::array<Point4, Columns * Rows> combine(const Bicubic::Net& net, const std::array<Weights, Columns>& alongS,
                                           const std::array<Weights, Rows>& alongT) {
  std::array<Point4, Columns * 4> half;
  for (size_t i = 0; i < half.size(); ++i) half[i] = weigh(alongS[i % Columns], &net[i / Columns * 4], 1);
  std::array<Point4, Columns * Rows> whole;
  for (size_t i = 0; i < whole.size(); ++i) whole[i] = weigh(alongT[i / Columns], &half[i % Columns], Columns);
  return whole;
}

/// Turn a cubic's coefficients into the Bezier points of a range of it, by blossoming.
std::array<Weights, 4> bezierWeights(Interval range) {
  const auto blossom = [](float x, float y, float z) {
    return Weights{1, (x + y + z) * (1.0F / 3), (x * y + y * z + z * x) * (1.0F / 3), x * y * z};
  };
  const auto [a, b] = range;
  return {blossom(a, a, a), blossom(a, a, b), blossom(a, b, b), blossom(b, b, b)};
}

/// The same for its derivative.
std::array<Weights, 3> slopeWeights(Interval range) {
  const auto blossom = [](float x, float y) { return Weights{0, 1, x + y, 3 * x * y}; };
  const auto [a, b] = range;
  return {blossom(a, a), blossom(a, b), blossom(b, b)};
}

template <size_t Count>
Box3f boxOf(const std::array<Point4, Count>& points, Point4 margin) {
  Point4 low = points[0], high = points[0];
  for (const Point4& point : points) {
    low = least(low, point);
    high = greatest(high, point);
  }
  return {toVec3(low - margin), toVec3(high + margin)};
}

}  // namespace

Bicubic::Bicubic(const Net& points, const Basis& toPowers) {
  // Measured from one of its points, a small patch far from the origin keeps its precision.
  const Point4 origin = points[5];
  Net offsets;
  for (size_t i = 0; i < offsets.size(); ++i) offsets[i] = points[i] - origin;
  terms_ = combine(offsets, toPowers, toPowers);

  Point4 size{};
  for (size_t i = 1; i < terms_.size(); ++i) size += absolute(terms_[i]);
  terms_[0] += origin;
  rounding_ = (size + absolute(terms_[0])) * 1e-6F;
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

Vec3f Bicubic::at(float s, float t) const {
  const auto powers = [](float x) { return std::array<Weights, 1>{{{1, x, x * x, x * x * x}}}; };
  return toVec3(combine(terms_, powers(s), powers(t))[0]);
}

Box3f Bicubic::boundPositions(Interval s, Interval t) const {
  return boxOf(combine(terms_, bezierWeights(s), bezierWeights(t)), rounding_);
}

Box3f Bicubic::boundNormals(Interval s, Interval t) const {
  const Point4 rounding = Point4{1, 1, 1, 0} * (2e-6F / perSize_);
  const Box3f alongS = boxOf(combine(terms_, slopeWeights(s), bezierWeights(t)), rounding);
  const Box3f alongT = boxOf(combine(terms_, bezierWeights(s), slopeWeights(t)), rounding);
  const auto range = [&](const Box3f& box, int axis) {
    return Interval{box.min[axis % 3] * perSize_, box.max[axis % 3] * perSize_};
  };
  Box3f crosses;
  for (int i = 0; i < 3; ++i) {
    const Interval cross = range(alongS, i + 1) * range(alongT, i + 2) - range(alongS, i + 2) * range(alongT, i + 1);
    crosses.min[i] = cross.low;
    crosses.max[i] = cross.high;
  }
  return boundUnitVectors(crosses, 2 * kLeastCross);
}

}  // namespace olema
