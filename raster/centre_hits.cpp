// A quad in each lane, and all lanes wait for the largest box, unless it is very large.
// Edges are homogeneous, so nothing needs clipping; and not fused, so the two quads on an edge get the same number with
// opposite signs, and leave no gap.
#include "raster/centre_hits.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/centre_hits.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/footprint.h"
#include "raster/kernel/placed_vertices-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Seen at (x / w, y / w), with a inverse depth of `closeness` / w.
struct Corner {
  Float x, y, w, closeness;
};

/// The triangles a, m, c of a vector of quads, each at its own sample.
struct TriangleHits {
  uint32_t lanes;
  int m;
  bool mIsD;
  Int pixel;
  Float inverseDepth, ofA, ofM, ofC, area;
  bool oneQuad;  ///< All lanes have the first quad.
};

class CentreKernel {
 public:
  HWY_INLINE explicit CentreKernel(const CentreView& view)
      : view_(view),
        start_(Imath::V2i(view.window.x0, view.window.y0) - view.projection.centre()),
        leastInverseDepth_(1 / view.projection.farClip()),
        greatestInverseDepth_(1 / view.projection.nearClip()) {}

  template <class Commit>
  HWY_INLINE void draw(Commit commit) {
    placeVertices();
    forEachQuads(view_.grid.runs, [&](const Quads& quads) OLEMA_INLINE_LAMBDA { draw(quads, commit); });
  }

 private:
  /// In pixels.
  static constexpr int kLargeBox = 512;

  /// Finds, for each vertex, the first pixel whose centre may lie past it and the first whose centre surely does.
  HWY_INLINE void placeVertices() {
    constexpr float kRounding = 0.01F;
    const Grid& grid = view_.grid;
    const MotionStep step(grid, MotionStep::indexAt(grid, view_.time));
    const auto width = float(view_.window.width()), height = float(view_.window.height());
    for (int i = 0; i < grid.vertexCount; i += kLanes) {
      Float3 p = step.at(i, step.fraction(grid, view_.time));
      store(p, positions_, i);
      const Float toPixels = (1.0F / kSubpixels) / p.z;
      const Float x = p.x * toPixels - (float(start_.x) + 0.5F), y = p.y * toPixels - (float(start_.y) + 0.5F);
      const auto inWindow = [&](Float across, Float down) OLEMA_INLINE_LAMBDA {
        return clampToPair(roundToInt(clamp(across, 0.0F, width)), roundToInt(clamp(down, 0.0F, height))).bits;
      };
      // An edge through the eye's plane may run off anywhere.
      const Mask clipped = p.z < view_.projection.nearClip() * 1e-3F;
      store(select(clipped, 0, inWindow(ceil(x - kRounding), ceil(y - kRounding))), &first_[i]);
      store(
          select(clipped, inWindow(width, height), inWindow(floor(x + kRounding) + 1.0F, floor(y + kRounding) + 1.0F)),
          &end_[i]);
    }
  }

  [[nodiscard]] HWY_INLINE Corner cornerAt(int vertex) const { return cornerOf(load(positions_, vertex)); }

  static HWY_INLINE Corner cornerOf(const Float3& p) { return {p.x, p.y, p.z, 1.0F}; }

  /// The quads that lie wholly before the near plane, or beyond one side of the window.
  [[nodiscard]] HWY_INLINE uint32_t outside(const std::array<Corner, 4>& corners) const {
    const auto every = [&](auto test) OLEMA_INLINE_LAMBDA {
      return bitsOf(test(corners[0]) & test(corners[1]) & test(corners[2]) & test(corners[3]));
    };
    const Vec2f low = Vec2f(start_) * kSubpixels;
    const Vec2f high = low + Vec2f(float(view_.window.width()), float(view_.window.height())) * kSubpixels;
    return every([&](const Corner& p) OLEMA_INLINE_LAMBDA { return p.w < view_.projection.nearClip(); }) |
           every([&](const Corner& p) OLEMA_INLINE_LAMBDA { return p.x < p.w * low.x; }) |
           every([&](const Corner& p) OLEMA_INLINE_LAMBDA { return p.y < p.w * low.y; }) |
           every([&](const Corner& p) OLEMA_INLINE_LAMBDA { return p.x > p.w * high.x; }) |
           every([&](const Corner& p) OLEMA_INLINE_LAMBDA { return p.y > p.w * high.y; });
  }

  template <class Commit>
  HWY_INLINE void draw(Quads quads, Commit commit) const {
    Pair first = pairOf(32767, 32767), end = pairOf(0, 0);
    for (const int corner : quads.cornersOf(0)) {
      first = min(first, Pair{load(&first_[corner])});
      end = max(end, Pair{load(&end_[corner])});
    }
    const Int columns = xOf(end - first), rows = yOf(end - first);
    quads.lanes &= bitsOf(min(columns, rows) > 0);
    if (quads.lanes == 0) return;
    std::array corners{cornerAt(quads.a), cornerAt(quads.b), cornerAt(quads.c), cornerAt(quads.d)};
    if (view_.grid.depth.low < view_.projection.nearClip()) quads.lanes &= ~outside(corners);
    const uint32_t large = quads.lanes & bitsOf(columns * rows > kLargeBox);
    if (HWY_UNLIKELY(large != 0)) drawLarge(quads, large, first, end, commit);
    quads.lanes &= ~large;

    for (int y = 0; quads.lanes & bitsOf(rows > y); ++y) {
      const uint32_t inRow = quads.lanes & bitsOf(rows > y);
      const std::array ys = offsets(corners, &Corner::y, yOf(first) + (start_.y + y));
      const Int firstPixel = (yOf(first) + y) * view_.window.width() + xOf(first);
      for (int x = 0; inRow & bitsOf(columns > x); ++x) {
        const std::array xs = offsets(corners, &Corner::x, xOf(first) + (start_.x + x));
        test<false>(quads, inRow & bitsOf(columns > x), corners, xs, ys, firstPixel + x, commit);
      }
    }
  }

  /// A quad at a time, with lanes along its rows.
  template <class Commit>
  HWY_NOINLINE void drawLarge(const Quads& quads, uint32_t large, Pair first, Pair end, Commit commit) const {
    std::array<std::array<int32_t, kLanes>, 4> boxes;
    store(xOf(first) + view_.window.x0, boxes[0].data());
    store(yOf(first) + view_.window.y0, boxes[1].data());
    store(xOf(end) + view_.window.x0, boxes[2].data());
    store(yOf(end) + view_.window.y0, boxes[3].data());
    for (; large != 0; large &= large - 1) {
      const int lane = std::countr_zero(large);
      const std::array vertices = quads.cornersOf(lane);
      std::array<Vec3f, 4> points;
      std::array<Corner, 4> corners;
      for (int i = 0; i < 4; ++i) {
        points[i] = pointOf(positions_, vertices[i]);
        corners[i] = cornerOf(broadcast(points[i]));
      }
      const Rect box{boxes[0][lane], boxes[1][lane], boxes[2][lane], boxes[3][lane]};
      const Footprint pixels(box, points, view_.projection, {}, {});
      const Quads quad{vertices[0], vertices[1], vertices[2], vertices[3], 1};
      for (int y = pixels.box().y0; y < pixels.box().y1; ++y) {
        const Rect row = pixels.row(y);
        const std::array ys = offsets(corners, &Corner::y, y - view_.projection.centre().y);
        for (int x = row.x0; x < row.x1; x += kLanes) {
          const std::array xs = offsets(corners, &Corner::x, laneIndices() + (x - view_.projection.centre().x));
          const Int pixel = laneIndices() + ((y - view_.window.y0) * view_.window.width() + x - view_.window.x0);
          test<true>(quad, bitsOf(firstLanes(row.x1 - x)), corners, xs, ys, pixel, commit);
        }
      }
    }
  }

  /// Along one axis, from the centre of a pixel to each corner. `pixel` counts from the centre of the frame.
  static HWY_INLINE std::array<Float, 4> offsets(const std::array<Corner, 4>& corners, Float Corner::*axis, Int pixel) {
    const Float toward = (toFloat(pixel) + 0.5F) * -float(kSubpixels);
    std::array<Float, 4> result;
    for (int i = 0; i < 4; ++i) result[i] = fma(toward, corners[i].w, corners[i].*axis);
    return result;
  }

  template <bool kOneQuad, class Commit>
  HWY_INLINE void test(const Quads& quads, uint32_t lanes, const std::array<Corner, 4>& corners,
                       const std::array<Float, 4>& xs, const std::array<Float, 4>& ys, Int pixel, Commit commit) const {
    const auto edge = [&](int from, int to) OLEMA_INLINE_LAMBDA { return xs[from] * ys[to] - ys[from] * xs[to]; };
    const auto triangle = [&](int m, int vertex) OLEMA_INLINE_LAMBDA {
      TriangleHits hits{lanes, vertex, m == 3, pixel, {}, edge(m, 2), edge(2, 0), edge(0, m), {}, kOneQuad};
      if (finish(hits, corners[0], corners[m], corners[2])) commit(quads, hits);
    };
    triangle(1, quads.b);
    triangle(3, quads.d);
  }

  /// Returns whether any lane is hit. A triangle with no area has a inverse depth of NaN, and is not.
  HWY_INLINE bool finish(TriangleHits& hits, const Corner& a, const Corner& m, const Corner& c) const {
    hits.lanes &=
        bitsOf((min(hits.ofA, min(hits.ofM, hits.ofC)) >= 0.0F) | (max(hits.ofA, max(hits.ofM, hits.ofC)) <= 0.0F));
    if (hits.lanes == 0) return false;
    hits.area = fma(hits.ofA, a.w, fma(hits.ofM, m.w, hits.ofC * c.w));
    hits.inverseDepth = fma(hits.ofA, a.closeness, fma(hits.ofM, m.closeness, hits.ofC * c.closeness)) / hits.area;
    hits.lanes &= bitsOf((hits.inverseDepth > leastInverseDepth_) & (hits.inverseDepth <= greatestInverseDepth_));
    return true;
  }

  const CentreView& view_;
  Imath::V2i start_;  ///< The window's first pixel, from the centre of the frame.
  float leastInverseDepth_, greatestInverseDepth_;
  Column3 positions_;
  ColumnOf<int32_t> first_, end_;  ///< Pairs of pixels in the window.
};

}  // namespace

void listCentreHits(const CentreView& view, std::vector<CentreHit>& list) {
  list.clear();
  CentreKernel(view).draw([&](const Quads& quads, const TriangleHits& hits) OLEMA_INLINE_LAMBDA {
    std::array<int32_t, kLanes> pixel;
    std::array<float, kLanes> inverseDepth, toM, toC;
    const Float perTotal = 1.0F / (hits.ofA + hits.ofM + hits.ofC);
    store(hits.pixel, pixel.data());
    store(hits.inverseDepth, inverseDepth.data());
    store(hits.ofM * perTotal, toM.data());
    store(hits.ofC * perTotal, toC.data());
    const uint32_t backs = bitsOf(hits.area > 0.0F) ^ (hits.mIsD != view.grid.mirrored ? kAllLanes : 0);
    for (uint32_t lanes = hits.lanes; lanes != 0; lanes &= lanes - 1) {
      const int i = std::countr_zero(lanes), quad = hits.oneQuad ? 0 : i;
      list.push_back({pixel[i], inverseDepth[i], quads.a + quad, hits.m + quad, quads.c + quad, toM[i], toC[i],
                      (backs >> i & 1) != 0});
    }
  });
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(listCentreHits);

void listCentreHits(const CentreView& view, std::vector<CentreHit>& hits) {
  HWY_DYNAMIC_DISPATCH(listCentreHits)(view, hits);
}

void straightenIfOrthographic(const Grid& grid, const Projection& projection, std::span<CentreHit> hits) {
  if (projection.setBack() == 0) return;
  const Column& depths = grid.keys[0][2];
  for (CentreHit& hit : hits) {
    hit.toM *= depths[hit.m] * hit.inverseDepth;
    hit.toC *= depths[hit.c] * hit.inverseDepth;
    hit.inverseDepth = 1 / hit.mix(depths);
  }
}

}  // namespace olema
#endif
