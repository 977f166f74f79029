// One quad at a time, with lanes across the points in a row of the bins under it.
#include "raster/irregular_z.h"

#include <numeric>

#include "raster/film/hierarchical_z.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/irregular_z.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/grid_walk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

class IrregularKernel {
 public:
  HWY_INLINE IrregularKernel(const Grid& grid, const Projection& projection, const IrregularZ::Bins& bins,
                             std::vector<CentreHit>& hits)
      : grid_(grid), projection_(projection), bins_(bins), hits_(hits) {}

  HWY_INLINE void draw() {
    for (int i = 0; i < grid_.vertexCount; i += kLanes) {
      const Float3 p = load(grid_.keys[0], i);
      store(p.x / (p.z * kSubpixels), &x_[i]);
      store(p.y / (p.z * kSubpixels), &y_[i]);
    }
    forEachQuads(grid_.runs, [&](const Quads& quads) OLEMA_INLINE_LAMBDA { draw(quads); });
  }

 private:
  /// The first pixel that each quad may touch along one axis, and the first past it, within `low` and `high`.
  HWY_INLINE static std::array<Int, 2> spanOf(const Column& places, const Quads& quads, int centre, int low, int high) {
    constexpr float kRounding = 0.01F;
    Range range;
    for (const int corner : quads.cornersOf(0)) range.include(load(&places[corner]));
    const auto within = [&](Float pixel) OLEMA_INLINE_LAMBDA {
      return roundToInt(clamp(floor(pixel) + float(centre), float(low), float(high)));
    };
    return {within(range.low - kRounding), within(range.high + (1 + kRounding))};
  }

  HWY_INLINE void draw(const Quads& quads) {
    const Rect& window = bins_.window;
    const auto [left, right] = spanOf(x_, quads, projection_.centre().x, window.x0, window.x1);
    const auto [top, bottom] = spanOf(y_, quads, projection_.centre().y, window.y0, window.y1);
    Range depths;
    for (const int corner : quads.cornersOf(0)) depths.include(load(&grid_.keys[0][2][corner]));
    const uint32_t clipped = bitsOf(depths.low < projection_.nearClip());
    std::array<std::array<int32_t, kLanes>, 4> boxes;
    store(left, boxes[0].data());
    store(top, boxes[1].data());
    store(right, boxes[2].data());
    store(bottom, boxes[3].data());
    for (uint32_t lanes = quads.lanes & (clipped | bitsOf((left < right) & (top < bottom))); lanes != 0;
         lanes &= lanes - 1) {
      const int i = std::countr_zero(lanes);
      const QuadCorners corners = quads.cornersOf(i);
      draw(corners, (clipped >> i & 1) != 0 ? pixelsPastNearPlane(corners)
                                            : Rect{boxes[0][i], boxes[1][i], boxes[2][i], boxes[3][i]});
    }
  }

  [[nodiscard]] HWY_NOINLINE Rect pixelsPastNearPlane(const QuadCorners& corners) const {
    std::array<Vec3f, 4> points;
    for (int i = 0; i < 4; ++i) points[i] = pointOf(grid_.keys[0], corners[i]);
    return Footprint(bins_.window, points, projection_, {}, {}).box();
  }

  HWY_INLINE void draw(const QuadCorners& corners, const Rect& pixels) {
    const Rect under = bins_.under(pixels);
    for (int row = under.y0; row < under.y1; ++row) {
      const int end = bins_.start(under.x1, row);
      for (int first = bins_.start(under.x0, row); first < end; first += kLanes) test(corners, first, end);
    }
  }

  /// The homogeneous edges of `listCentreHits`.
  HWY_INLINE void test(const QuadCorners& corners, int first, int end) {
    const Float towardX = -load(&bins_.x[first]), towardY = -load(&bins_.y[first]);
    std::array<Float, 4> xs, ys, depths;
    for (int i = 0; i < 4; ++i) {
      depths[i] = grid_.keys[0][2][corners[i]];
      xs[i] = fma(towardX, depths[i], grid_.keys[0][0][corners[i]]);
      ys[i] = fma(towardY, depths[i], grid_.keys[0][1][corners[i]]);
    }
    const auto edge = [&](int from, int to) OLEMA_INLINE_LAMBDA { return xs[from] * ys[to] - ys[from] * xs[to]; };
    const auto triangle = [&](int m) OLEMA_INLINE_LAMBDA {
      const Float ofA = edge(m, 2), ofM = edge(2, 0), ofC = edge(0, m);
      const Float area = fma(ofA, depths[0], fma(ofM, depths[m], ofC * depths[2]));
      const Float total = ofA + (ofM + ofC), inverseDepth = total / area;
      const Mask inside = (min(ofA, min(ofM, ofC)) >= 0.0F) | (max(ofA, max(ofM, ofC)) <= 0.0F);
      const uint32_t lanes =
          bitsOf(firstLanes(end - first) & inside & (inverseDepth >= load(&bins_.inverseDepth[first])));
      if (HWY_LIKELY(lanes == 0)) return;
      const uint32_t backs = bitsOf(area > 0.0F) ^ ((m == 3) != grid_.mirrored ? kAllLanes : 0);
      list({corners[0], corners[m], corners[2]}, first, lanes, backs, {ofM / total, ofC / total, inverseDepth});
    };
    triangle(1);
    triangle(3);
  }

  /// `found` has the weights of corners m and c, and the inverse depth.
  HWY_INLINE void list(const std::array<int, 3>& triangle, int first, uint32_t lanes, uint32_t backs,
                       const Float3& found) {
    std::array<float, kLanes> toM, toC, inverseDepth;
    store(found.x, toM.data());
    store(found.y, toC.data());
    store(found.z, inverseDepth.data());
    lanes &= bitsOf((found.z > 1 / projection_.farClip()) & (found.z <= 1 / projection_.nearClip()));
    for (; lanes != 0; lanes &= lanes - 1) {
      const int i = std::countr_zero(lanes);
      hits_.push_back({bins_.indices[first + i], inverseDepth[i], triangle[0], triangle[1], triangle[2], toM[i], toC[i],
                       (backs >> i & 1) != 0});
    }
  }

  const Grid& grid_;
  const Projection& projection_;
  const IrregularZ::Bins& bins_;
  std::vector<CentreHit>& hits_;
  Column x_, y_;  ///< The vertices, in pixels from the projection's centre.
};

}  // namespace

void listIrregularHits(const Grid& grid, const Projection& projection, const IrregularZ::Bins& bins,
                       std::vector<CentreHit>& hits) {
  IrregularKernel(grid, projection, bins, hits).draw();
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(listIrregularHits);

Rect IrregularZ::Bins::under(const Rect& pixels) const {
  const Rect in = pixels.clippedTo(window);
  if (in.empty()) return {};
  return {(in.x0 - window.x0) >> bits.x, (in.y0 - window.y0) >> bits.y, ((in.x1 - 1 - window.x0) >> bits.x) + 1,
          ((in.y1 - 1 - window.y0) >> bits.y) + 1};
}

void IrregularZ::reset(const Projection& projection, std::span<const Point> points) {
  projection_ = &projection;
  const auto pixelOf = [centre = projection.centre()](const Point& point) {
    return Imath::V2i(Imath::floor(point.place.x / kSubpixels), Imath::floor(point.place.y / kSubpixels)) + centre;
  };
  Imath::Box2i box;
  for (const Point& point : points) box.extendBy(pixelOf(point));
  const Rect window = bins_.window = points.empty() ? Rect() : Rect{box.min.x, box.min.y, box.max.x + 1, box.max.y + 1};

  // Tall bins put the few points under a micropolygon in one vector.
  Imath::V2i& bits = bins_.bits;
  bits = {0, 2};
  while (window.area() >> (bits.x + bits.y) > 4 * points.size()) bits += Imath::V2i(1);
  const Rect all = bins_.under(window);
  bins_.columns = all.width();
  bins_.starts.assign(all.area() + 2, 0);
  slots_.resize(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    const Imath::V2i pixel = pixelOf(points[i]);
    slots_[i] = ((pixel.y - window.y0) >> bits.y) * bins_.columns + ((pixel.x - window.x0) >> bits.x);
    ++bins_.starts[slots_[i] + 2];
  }
  std::partial_sum(bins_.starts.begin(), bins_.starts.end(), bins_.starts.begin());

  bins_.indices.resize(points.size());
  for (std::vector<float>* column : {&bins_.x, &bins_.y, &bins_.inverseDepth}) {
    column->resize(points.size() + kMaxLanes);
  }
  for (size_t i = 0; i < points.size(); ++i) {
    const int slot = slots_[i] = bins_.starts[slots_[i] + 1]++;
    bins_.indices[slot] = int(i);
    bins_.x[slot] = points[i].place.x;
    bins_.y[slot] = points[i].place.y;
    bins_.inverseDepth[slot] = points[i].inverseDepth;
  }
}

bool IrregularZ::hides(const ScreenBound& bound) const {
  const Rect under = bins_.under(bound.pixels);
  const float nearest = greatestInverseDepth(bound.nearest);
  const auto depths = bins_.inverseDepth.begin();
  for (int row = under.y0; row < under.y1; ++row) {
    if (std::any_of(depths + bins_.start(under.x0, row), depths + bins_.start(under.x1, row),
                    [&](float inverseDepth) { return inverseDepth <= nearest; })) {
      return false;
    }
  }
  return true;
}

void IrregularZ::listHits(const Grid& grid, std::vector<CentreHit>& hits) const {
  hits.clear();
  HWY_DYNAMIC_DISPATCH(listIrregularHits)(grid, *projection_, bins_, hits);
  straightenIfOrthographic(grid, *projection_, hits);
}

}  // namespace olema
#endif
