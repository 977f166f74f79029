#include "app/report/study/paper_layouts.h"

#include "raster/kernel/view_table.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "app/report/study/paper_layouts.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/hit_queue-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// In subpixels from the frame's corner.
struct SeenCorner {
  Int x, y;
  Float inverseDepth;
};
using SeenQuad = std::array<SeenCorner, 4>;

/// Squares of the screen, both ends included.
struct Box {
  static HWY_INLINE Box of(const SeenQuad& quad, int squareBits) {
    const auto& [a, b, c, d] = quad;
    const auto square = [&](Int x, Int y) { return wrapToPair(x >> squareBits, y >> squareBits); };
    return {square(min(min(a.x, b.x), min(c.x, d.x)), min(min(a.y, b.y), min(c.y, d.y))),
            square(max(max(a.x, b.x), max(c.x, d.x)), max(max(a.y, b.y), max(c.y, d.y)))};
  }

  /// Calls `visit(busy, x, y)` until the largest of the boxes in `lanes` is done.
  template <class Visit>
  HWY_INLINE void walk(uint32_t lanes, Visit visit) const {
    for (Int x = xOf(first), y = yOf(first); lanes != 0; lanes &= ~bitsOf(y > yOf(last))) {
      visit(lanes, x, y);
      const Mask rowEnds = x == xOf(last);
      x = select(rowEnds, xOf(first), x + 1);
      y = select(rowEnds, y + 1, y);
    }
  }

  Pair first, last;
};

class ViewKernel {
 public:
  HWY_INLINE ViewKernel(const Grid& grid, const RasterSetup& setup, const ViewTable& views, const Tile& tile,
                        Counters& counters)
      : queue_(tile, counters),
        grid_(grid),
        setup_(setup),
        views_(views),
        samples_(tile.samples),
        counters_(counters) {}

  /// Calls `draw(first, lanes)` for each quad and each vector of views.
  template <class Draw>
  HWY_INLINE void forEachQuadAndViews(Draw draw) {
    forEachQuads(grid_.runs, [&](const Quads& quads) {
      for (uint32_t rest = quads.lanes; rest != 0; rest &= rest - 1) {
        vertices_ = quads.cornersOf(std::countr_zero(rest));
        for (int first = 0; first < views_.count; first += kLanes) {
          draw(first, bitsOf(firstLanes(views_.count - first)));
        }
      }
    });
    queue_.finish();
  }

  HWY_INLINE void drawStrata(int first, uint32_t lanes) {
    Box box{pairOf(32767, 32767), pairOf(0, 0)};
    for (const ViewTable::Columns* when : {&views_.low, &views_.high}) {
      for (const ViewTable::Columns* lens : {&views_.low, &views_.high}) {
        const Box end =
            Box::of(see(load(&when->time[first]), load(&lens->u[first]), load(&lens->v[first])), kSubpixelBits);
        box = {min(box.first, end.first), max(box.last, end.last)};
        if (!setup_.projection.hasLens()) break;
      }
      if (grid_.keyCount == 1) break;
    }
    const Sample* table = setup_.pattern.samplesOf(0);
    box.walk(lanes, [&](uint32_t busy, Int x, Int y) OLEMA_INLINE_LAMBDA {
      const Int word = indexOf(first, busy, SamplePattern::kPeriod, x, y) * int(sizeof(Sample) / sizeof(float));
      const Pair inPixel{gather(reinterpret_cast<const int32_t*>(table), word)};
      const auto onLens = [&](const float* column) {
        return setup_.projection.hasLens() ? gather(column, word) : 0.0F;
      };
      const SeenQuad quad = see(gather(&table->time, word), onLens(&table->u), onLens(&table->v));
      const Int sampleX = (x << kSubpixelBits) + xOf(inPixel), sampleY = (y << kSubpixelBits) + yOf(inPixel);
      test(quad, edgesOf(quad), first, busy, sampleX, sampleY);
    });
  }

  HWY_INLINE void drawTuples(int first, uint32_t lanes) {
    const SeenQuad quad = see(load(&views_.low.time[first]), load(&views_.low.u[first]), load(&views_.low.v[first]));
    const Edges edges = edgesOf(quad);
    const int bits = views_.tileBits + kSubpixelBits;
    Box::of(quad, bits).walk(lanes, [&](uint32_t busy, Int x, Int y) OLEMA_INLINE_LAMBDA {
      const Pair inTile{
          gather(views_.inTile.data(), indexOf(first, busy, SamplePattern::kPeriod >> views_.tileBits, x, y))};
      test(quad, edges, first, busy, (x << bits) + xOf(inTile), (y << bits) + yOf(inTile));
    });
  }

 private:
  /// Into a table that has `period` by `period` entries for each view.
  static HWY_INLINE Int indexOf(int firstView, uint32_t busy, int period, Int x, Int y) {
    const int bits = std::countr_zero(unsigned(period));
    return select(maskOf(busy), ((laneIndices() + firstView) << bits | (y & (period - 1))) << bits | (x & (period - 1)),
                  0);
  }

  /// Only differences matter to the edges, so positions may wrap round.
  static HWY_INLINE Edges edgesOf(const SeenQuad& quad) {
    const auto corner = [&](int i) { return wrapToPair(quad[i].x, quad[i].y); };
    return Edges::of(corner(0), corner(1), corner(2), corner(3));
  }

  [[nodiscard]] HWY_INLINE SeenQuad see(Float time, Float u, Float v) const {
    const Lens lens(setup_.projection, u, v);
    const Imath::V2i centre = setup_.projection.centre() * kSubpixels;
    const auto corner = [&](int vertex) OLEMA_INLINE_LAMBDA {
      const auto in = [&](const Column3& key) { return broadcast({key[0][vertex], key[1][vertex], key[2][vertex]}); };
      Float3 start = in(grid_.keys[0]);
      ScreenPoint seen = lens.see(fma(in(grid_.keys[grid_.motionSteps()]) - start, time, start));
      return SeenCorner{roundToInt(seen.x) + centre.x, roundToInt(seen.y) + centre.y, seen.inverseDepth};
    };
    return {corner(vertices_[0]), corner(vertices_[1]), corner(vertices_[2]), corner(vertices_[3])};
  }

  HWY_INLINE void test(const SeenQuad& quad, const Edges& edges, int firstView, uint32_t busy, Int x, Int y) {
    counters_.sampleTests += std::popcount(busy);
    Coverage coverage = edges.cover(wrapToPair(x, y));
    const uint32_t hits = busy & bitsOf(coverage.inside());
    if (hits == 0) return;

    const Mask back = showsBack(grid_, edges.winding(coverage));
    const auto color = [&](int channel) OLEMA_INLINE_LAMBDA {
      const auto at = [&](int corner) OLEMA_INLINE_LAMBDA {
        const auto onSide = [&](int side) { return Float((&grid_.colors[side + vertices_[corner]].r)[channel]); };
        return select(back, onSide(Grid::kColumnSize), onSide(0));
      };
      return Corners{at(0), select(coverage.mIsD(), at(3), at(1)), at(2)};
    };
    Corners inverseDepth{quad[0].inverseDepth, select(coverage.mIsD(), quad[3].inverseDepth, quad[1].inverseDepth),
                         quad[2].inverseDepth};
    Weights weights = coverage.weights(reciprocal(edges.areaB), reciprocal(edges.areaD));
    const Pair cell{load(&views_.cells[firstView])};
    const Int column = ((x >> kSubpixelBits) - samples_.pixels().x0) * samples_.side() + xOf(cell);
    const Int line = ((y >> kSubpixelBits) - samples_.pixels().y0) * samples_.side() + yOf(cell);
    queue_.add(hits, withBackBias(grid_, back, interpolate(weights, setup_.flat, color, inverseDepth)),
               line * samples_.lineStride() + column);
  }

  HitQueue queue_;
  const Grid& grid_;
  const RasterSetup& setup_;
  const ViewTable& views_;
  const SampleBuffer& samples_;
  Counters& counters_;
  std::array<int, 4> vertices_{};
};

}  // namespace

void drawAcrossViews(const Grid& grid, const RasterSetup& setup, const ViewTable& views, const Tile& tile,
                     Counters& counters) {
  ViewKernel kernel(grid, setup, views, tile, counters);
  if (views.inTile.empty()) {
    kernel.forEachQuadAndViews([&](int first, uint32_t lanes) { kernel.drawStrata(first, lanes); });
  } else {
    kernel.forEachQuadAndViews([&](int first, uint32_t lanes) { kernel.drawTuples(first, lanes); });
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(drawAcrossViews);

std::unique_ptr<Rasterizer> makeAcrossViews(const RasterSetup& setup, ViewTable table) {
  return rasterizerFrom([&setup, views = std::move(table)](const Grid& grid, const Tile& tile, Counters& counters) {
    HWY_DYNAMIC_DISPATCH(drawAcrossViews)(grid, setup, views, tile, counters);
  });
}

}  // namespace

std::unique_ptr<Rasterizer> makeIntervalAcrossStrata(const RasterSetup& setup) {
  return makeAcrossViews(setup, ViewTable::ofStrata(setup.pattern));
}

std::unique_ptr<Rasterizer> makeInterleaveAcrossTuples(const RasterSetup& setup) {
  return makeAcrossViews(setup, ViewTable::ofTuples(setup.pattern));
}

}  // namespace olema
#endif
