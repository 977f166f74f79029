// Shades hits one at a time, which suits quads that have few.
#if defined(OLEMA_RASTER_SPARSE_HITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_SPARSE_HITS_INL_H
#undef OLEMA_RASTER_SPARSE_HITS_INL_H
#else
#define OLEMA_RASTER_SPARSE_HITS_INL_H
#endif

#include "raster/kernel/fragment-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A quad in one word: corner a, then the offsets of b, c and d. The sign is free.
struct QuadIds {
  static constexpr int kAcrossShift = 10, kDiagonalShift = 17, kDownShift = 24;
  static_assert(kMaxPoints <= 1 << kAcrossShift);

  static HWY_INLINE Int of(const Quads& quads) {
    return laneIndices() + (quads.a | (quads.b - quads.a) << kAcrossShift | (quads.c - quads.a) << kDiagonalShift |
                            (quads.d - quads.a) << kDownShift);
  }
};

/// Hits on any quads wait here, packed. The caller keeps their count, in a register.
class SparseHits {
 public:
  /// `inverseDepth` is the vertices', and must not change while hits wait.
  HWY_INLINE SparseHits(const Grid& grid, const Column& inverseDepth, bool flat, DepthTest& depthTest)
      : grid_(grid), inverseDepth_(inverseDepth), flat_(flat), depthTest_(depthTest) {}

  /// `target` is as DepthTest takes it.
  HWY_INLINE void add(int& count, Mask valid, const Edges& edges, const Coverage& coverage, Int quad, Int target) {
    Mask hit = valid & coverage.inside();
    if (!grid_.doubleSided) hit = hit & !showsBack(grid_, edges.winding(coverage));
    const Compactor lanes(hit);
    lanes.store(target, &target_[count]);
    lanes.store(select(coverage.mIsD(), quad | INT32_MIN, quad), &quad_[count]);
    lanes.store(coverage.am, &am_[count]);
    lanes.store(coverage.ca, &ca_[count]);
    lanes.store(select(coverage.mIsD(), edges.areaD, edges.areaB), &area_[count]);
    count += lanes.count();
    if (HWY_UNLIKELY(count > kFull)) commit(std::exchange(count, 0));
  }

  HWY_NOINLINE void commit(int count) {
    const bool anyBack = weigh(count);
    flat_ ? shade<true>(count) : shade<false>(count);
    StoredSample* const fragments = depthTest_.slots().fragments;
    for (int i = 0; anyBack && i < count; ++i) fragments[i].inverseDepth *= first_[i].high != 0 ? grid_.backBias : 1.0F;
    depthTest_.submit(count);
  }

 private:
  static constexpr int kFull = 192, kSize = kFull + 3 * kLanes;

  struct Halves {
    uint16_t low, high;
  };

  /// Finds each hit's corners, side and weights. Returns whether any is on a back.
  HWY_INLINE bool weigh(int count) {
    uint32_t backs = 0;
    int32_t* const targets = depthTest_.slots().targets;
    for (int i = 0; i < count; i += kLanes) {
      const Int quad = load(&quad_[i]), area = load(&area_[i]), a = quad & (kMaxPoints - 1);
      const Int m =
          a + (select(quad < 0, quad >> QuadIds::kDownShift, quad >> QuadIds::kAcrossShift) & QuadRun::kMaxOffset);
      const Int c = a + (quad >> QuadIds::kDiagonalShift & QuadRun::kMaxOffset);
      const Mask back = showsBack(grid_, area ^ quad ^ INT32_MIN);
      store(select(back, a | Grid::kColumnSize << 16, a) << 2, reinterpret_cast<int32_t*>(&first_[i]));
      store((m | c << 16) << 2, reinterpret_cast<int32_t*>(&second_[i]));
      Weights weights = Weights::of(load(&am_[i]), load(&ca_[i]), reciprocal(area));
      store(weights.toM, &toM_[i]);
      store(weights.toC, &toC_[i]);
      store(load(&target_[i]), &targets[i]);
      backs |= bitsOf(back & firstLanes(count - i));
    }
    return backs != 0;
  }

  template <bool kFlat>
  HWY_INLINE void shade(int count) {
    const float* const colors = &grid_.colors[0].r;
    const char* const inverseDepth = reinterpret_cast<const char*>(inverseDepth_.data());
    StoredSample* const fragments = depthTest_.slots().fragments;
#pragma GCC unroll 2
    for (int i = 0; i < count; ++i) {
      const float* const side = colors + first_[i].high;
      const auto corner = [&](size_t at) {
        return Fragment::of(side + at, *reinterpret_cast<const float*>(inverseDepth + at));
      };
      interpolate(corner(first_[i].low), corner(second_[i].low), corner(second_[i].high), toM_[i], toC_[i], kFlat,
                  fragments[i]);
    }
  }

  List<int32_t, kSize> target_, quad_, am_, ca_, area_;
  // Indices times 4: floats into the colours, and bytes into the inverse depth.
  List<Halves, kSize> first_;   ///< Corner a, and where its side's colours start.
  List<Halves, kSize> second_;  ///< Corners m and c.
  List<float, kSize> toM_, toC_;

  const Grid& grid_;
  const Column& inverseDepth_;
  bool flat_;
  DepthTest& depthTest_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
