// Quads that are set up with lanes across quads, and then read one at a time with lanes across a stamp's samples.
#if defined(OLEMA_RASTER_STAMP_QUADS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_STAMP_QUADS_INL_H
#undef OLEMA_RASTER_STAMP_QUADS_INL_H
#else
#define OLEMA_RASTER_STAMP_QUADS_INL_H
#endif

#include "raster/kernel/sparse_hits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// One quad's hits on one stamp.
struct StampHits {
  size_t quad;
  Mask mIsD;
  Weights weights;
  Float inverseDepth;  ///< 0 where it misses.
};

/// A column for each of their fields.
class StampQuads {
 public:
  /// An odd number of cache lines, so that a quad's fields fall in different sets of the cache.
  static constexpr int kCapacity = 15 * kMaxLanes;

  HWY_INLINE StampQuads(const Grid& grid, const Column& inverseDepth, const RasterSetup& setup)
      : colors_(grid), grid_(grid), inverseDepth_(inverseDepth), flat_(setup.flat), cullHidden_(setup.cullHidden) {}

  /// A vector of them, from place `at`.
  HWY_INLINE void keep(int at, const Quads& quads, const Edges& edges) {
    store(QuadIds::of(quads), &ids_[at]);
    store(edges.ab.bits, &ab_[at]);
    store(edges.ad.bits, &ad_[at]);
    store(edges.ca.bits, &ca_[at]);
    store(edges.tieAB, &tieAB_[at]);
    store(edges.tieAD, &tieAD_[at]);
    store(edges.tieCA, &tieCA_[at]);
    store(edges.toCB, &toCB_[at]);
    store(edges.toCD, &toCD_[at]);
    store(reciprocal(edges.areaB), &perAreaB_[at]);
    store(reciprocal(edges.areaD), &perAreaD_[at]);

    const Mask back = showsBack(grid_, edges.winding());
    store(select(back, Float(grid_.backBias), 1.0F), &bias_[at]);
    for (int channel = 0; channel < 3; ++channel) {
      gradients_[channel].keep(at, quads, flat_, [&](int vertex) { return colors_.at(back, channel, vertex); });
    }
    gradients_[3].keep(at, quads, false, [&](int vertex) { return load(&inverseDepth_[vertex]); });
    Range depths;
    for (const int corner : quads.cornersOf(0)) depths.include(load(&inverseDepth_[corner]));
    store(cullHidden_ ? depths.high * kRoundedUp : std::numeric_limits<float>::infinity(), &nearest_[at]);
  }

  /// As QuadIds has it.
  [[nodiscard]] HWY_INLINE int32_t idOf(size_t at) const { return ids_[at]; }
  /// No hit on it has a greater inverse depth.
  [[nodiscard]] HWY_INLINE float nearest(size_t at) const { return nearest_[at]; }

  [[nodiscard]] HWY_INLINE Edges edgesOf(size_t at, Pair a) const {
    const Pair ab{ab_[at]}, ad{ad_[at]}, ca{ca_[at]}, diagonal = Pair{0} - perpendicular(ca);
    const Int areaB = dot(diagonal, ab), areaD = dot(diagonal, ad);
    return {a, ab, ad, ca, tieAB_[at], tieAD_[at], tieCA_[at], toCB_[at], toCD_[at], areaB, areaD};
  }

  [[nodiscard]] HWY_INLINE StampHits hitsOf(size_t at, const Coverage& coverage) const {
    StampHits hits{at, coverage.mIsD(), coverage.weights(perAreaB_[at], perAreaD_[at]), 0.0F};
    hits.inverseDepth = select(coverage.inside(), gradients_[3].at(hits) * bias_[at], Float(0.0F));
    return hits;
  }

  [[nodiscard]] HWY_INLINE Float3 colorsOf(const StampHits& hits) const {
    return {gradients_[0].at(hits), gradients_[1].at(hits), gradients_[2].at(hits)};
  }

 private:
  /// More than interpolating an inverse depth can add to it.
  static constexpr float kRoundedUp = 1.00001F;

  using Ints = List<int32_t, kCapacity>;
  using Floats = List<float, kCapacity>;

  /// A value at corner a, and its steps to the others.
  struct Gradient {
    template <class Value>
    HWY_INLINE void keep(int first, const Quads& quads, bool flat, Value valueAt) {
      const Float atA = valueAt(quads.a), toC = valueAt(quads.c) - atA;
      store(flat ? fma(toC, kFlatToC, atA) : atA, &a[first]);
      store(flat ? 0.0F : valueAt(quads.b) - atA, &ab[first]);
      store(flat ? 0.0F : toC, &ac[first]);
      store(flat ? 0.0F : valueAt(quads.d) - atA, &ad[first]);
    }

    [[nodiscard]] HWY_INLINE Float at(const StampHits& hits) const {
      const size_t quad = hits.quad;
      return hits.weights.step(a[quad], select(hits.mIsD, Float(ad[quad]), Float(ab[quad])), ac[quad]);
    }

    Floats a, ab, ac, ad;
  };

  Ints ids_, ab_, ad_, ca_, tieAB_, tieAD_, tieCA_, toCB_, toCD_;
  Floats perAreaB_, perAreaD_, bias_, nearest_;
  std::array<Gradient, 4> gradients_;  ///< Red, green, blue and inverse depth.

  ColorColumns colors_;
  const Grid& grid_;
  const Column& inverseDepth_;
  bool flat_, cullHidden_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
