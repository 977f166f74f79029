// The coverage test that all kernels share, and what is done with its hits.
#if defined(OLEMA_RASTER_COVERAGE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_COVERAGE_INL_H
#undef OLEMA_RASTER_COVERAGE_INL_H
#else
#define OLEMA_RASTER_COVERAGE_INL_H
#endif

#include <cstring>

#include "raster/position-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A sample against the triangle amc of a quad, where m is b or d. The edge functions are twice the signed areas
/// that the sample makes with each edge.
struct Coverage {
  Int inside;  ///< Negative where the quad covers the sample.
  Int mIsD;    ///< Negative where m is d.
  Int am, cm, ac;
};

/// The corners are relative to the sample. It is inside if a ray from it along +x crosses an odd number of edges.
/// Whether an edge is crossed is exact and does not depend on its direction, so neighbours leave no gap and never both
/// hit, and either side of a quad is hit alike. A quad's samples have minX <= x < maxX and minY < y <= maxY.
HWY_INLINE Coverage cover(Pair a, Pair b, Pair c, Pair d) {
  const Pair acrossA = perpendicular(a), acrossC = perpendicular(c);
  const Int ab = dot(acrossA, b), ad = dot(acrossA, d), ac = dot(acrossA, c);
  const Int cb = dot(acrossC, b), cd = dot(acrossC, d);
  // In the sign bit: the ends lie on either side of the ray, and the edge function, taken upwards, is negative.
  const auto crossed = [](Pair from, Pair to, Int edge) {
    return (from.bits ^ to.bits) & ((edge + (from.bits >> 31)) ^ from.bits);
  };
  const Int viaB = crossed(a, b, ab) ^ crossed(c, b, cb), viaD = crossed(a, d, ad) ^ crossed(c, d, cd);
  const Int mIsD = viaD ^ crossed(a, c, ac);
  return {viaB ^ viaD, mIsD, select(mIsD < 0, ad, ab), select(mIsD < 0, cd, cb), ac};
}

/// Red, green, blue and nearness of one point, in one register.
#if OLEMA_X86
struct Fragment {
  static HWY_INLINE Fragment of(const Rgba& color) { return {_mm_load_ps(&color.r)}; }
  [[nodiscard]] HWY_INLINE Fragment at(const float& nearness) const {
    return {_mm_blend_ps(raw, _mm_broadcast_ss(&nearness), 8)};
  }
  static HWY_INLINE Fragment mix(Fragment a, Fragment m, Fragment c, float toM, float toC) {
    return {_mm_fmadd_ps(c.raw - a.raw, _mm_set1_ps(toC), _mm_fmadd_ps(m.raw - a.raw, _mm_set1_ps(toM), a.raw))};
  }
  /// Compares all 128 bits, nearness first, so that equal depths do not go to whichever came first.
  HWY_INLINE void keepIfNearer(StoredSample& sample) const {
    const __m128 old = _mm_load_ps(&sample.r);
    const __m128i ours = _mm_castps_si128(raw), theirs = _mm_castps_si128(old);
    const __m128i greater = _mm_cmpgt_epi64(ours, theirs);
    const __m128i wins = greater | (_mm_cmpeq_epi64(ours, theirs) & _mm_unpacklo_epi64(greater, greater));
    _mm_store_ps(&sample.r, _mm_blendv_ps(old, raw, _mm_castsi128_ps(_mm_unpackhi_epi64(wins, wins))));
  }

  __m128 raw;
};
#else
struct Fragment {
  static HWY_INLINE Fragment of(const Rgba& color) { return {{color.r, color.g, color.b, 0}}; }
  [[nodiscard]] HWY_INLINE Fragment at(const float& nearness) const { return {{raw[0], raw[1], raw[2], nearness}}; }
  static HWY_INLINE Fragment mix(Fragment a, Fragment m, Fragment c, float toM, float toC) {
    Fragment mixed;
    for (int i = 0; i < 4; ++i) mixed.raw[i] = firstLane(fma(c.raw[i] - a.raw[i], toC, lerp(a.raw[i], m.raw[i], toM)));
    return mixed;
  }
  HWY_INLINE void keepIfNearer(StoredSample& sample) const {
    const auto ours = std::bit_cast<std::array<int64_t, 2> >(raw),
               theirs = std::bit_cast<std::array<int64_t, 2> >(sample);
    if (ours[1] > theirs[1] || (ours[1] == theirs[1] && ours[0] > theirs[0])) sample = std::bit_cast<StoredSample>(raw);
  }

  std::array<float, 4> raw;
};
#endif

/// The shares of corners m and c in a hit.
struct Weights {
  HWY_INLINE Weights(Float am, Float cm, Float ac) : area(am - cm - ac) {
    const Float perArea = 1.0F / area;
    toM = -ac * perArea;
    toC = am * perArea;
  }
  [[nodiscard]] HWY_INLINE Float mix(Float a, Float m, Float c) const { return fma(c - a, toC, fma(m - a, toM, a)); }

  Float area, toM, toC;
};

/// A flat micropolygon has the colour of the middle of its diagonal, which both its triangles share.
constexpr float kFlatToM = 0, kFlatToC = 0.5F;

/// Hits wait here, packed, so that the work on them fills its vectors. The caller keeps their count, in a register.
class Hits {
 public:
  /// `add` may be called while there are no more than this.
  static constexpr int kFull = 256;

  HWY_INLINE Hits(const Grid& grid, const RasterSetup& setup, const Tile& tile, Counters& counters)
      : grid_(grid), flat_(setup.flat), samples_(tile.samples.data()), counters_(counters) {}

  HWY_INLINE void add(int& count, const Compactor& lanes, const Coverage& coverage, Int quad, Int sample) {
    lanes.store(sample, &sample_[count]);
    lanes.store(quad | (coverage.mIsD & INT32_MIN), &quad_[count]);
    lanes.store(coverage.am, &am_[count]);
    lanes.store(coverage.cm, &cm_[count]);
    lanes.store(coverage.ac, &ac_[count]);
    count += lanes.count();
  }

  /// For a kernel whose hits each have their own time. Call it before `add`.
  HWY_INLINE void addNearness(int count, const Compactor& lanes, Float a, Float m, Float c) {
    lanes.store(a, &nearA_[count]);
    lanes.store(m, &nearM_[count]);
    lanes.store(c, &nearC_[count]);
  }

  /// Writes the hits that are nearest into their samples. `nearness` is the vertices', or null after `addNearness`.
  HWY_NOINLINE void commit(int count, const float* nearness) {
    counters_.sampleHits += count;
    const bool byVertex = nearness != nullptr && !flat_;
    count = weigh(count, nearness, byVertex);
    const Rgba* const colors = grid_.colors.data();
    StoredSample* const samples = samples_;
    if (byVertex) {
      for (int i = 0; i < count; ++i) {
        const size_t a = first_[i].low, m = second_[i].low, c = second_[i].high;
        const Rgba* side = colors + first_[i].high;
        Fragment::mix(Fragment::of(side[a]).at(nearness[a]), Fragment::of(side[m]).at(nearness[m]),
                      Fragment::of(side[c]).at(nearness[c]), toM_[i], toC_[i])
            .keepIfNearer(samples[uint32_t(sample_[i])]);
      }
    } else {
      for (int i = 0; i < count; ++i) {
        const Rgba* side = colors + first_[i].high;
        Fragment::mix(Fragment::of(side[first_[i].low]), Fragment::of(side[second_[i].low]),
                      Fragment::of(side[second_[i].high]), toM_[i], toC_[i])
            .at(nearA_[i])
            .keepIfNearer(samples[uint32_t(sample_[i])]);
      }
    }
  }

 private:
  template <class Value>
  struct alignas(64) List : std::array<Value, kFull + 2 * kMaxLanes> {};
  struct Halves {
    uint16_t low, high;
  };

  /// Finds each hit's corners, side and weights, and drops culled back faces. Returns how many are left.
  HWY_INLINE int weigh(int count, const float* nearness, bool byVertex) {
    const bool doubleSided = grid_.doubleSided;
    const Int mirror = grid_.mirrored ? 0 : INT32_MIN;
    int kept = 0;
    for (int i = 0; i < count; i += kLanes) {
      const Int quad = load(&quad_[i]), a = quad & (kMaxPoints - 1);
      const Int m =
          a + (select(quad < 0, quad >> Quads::kDownShift, quad >> Quads::kAcrossShift) & QuadRun::kMaxOffset);
      const Int c = a + (quad >> Quads::kDiagonalShift & QuadRun::kMaxOffset);
      const Weights weights(toFloat(load(&am_[i])), toFloat(load(&cm_[i])), toFloat(load(&ac_[i])));
      // With y down, abc has a negative area from the front, and adc a positive one.
      const Mask back = (bitsOf(weights.area) ^ quad ^ mirror) < 0;
      const Int first = select(back, a | Grid::kColumnSize << 16, a), second = m | c << 16;

      if (byVertex && doubleSided) {
        store(first, reinterpret_cast<int32_t*>(&first_[i]));
        store(second, reinterpret_cast<int32_t*>(&second_[i]));
        store(weights.toM, &toM_[i]);
        store(weights.toC, &toC_[i]);
        kept = count;
        continue;
      }
      const Mask valid = firstLanes(count - i);
      const Compactor lanes(bitsOf(doubleSided ? valid : valid & !back));
      if (!byVertex) {
        const auto nearnessOf = [&](Int vertex, const List<float>& given) {
          return nearness ? gather(nearness, select(valid, vertex, Int(0))) : load(&given[i]);
        };
        lanes.store(weights.mix(nearnessOf(a, nearA_), nearnessOf(m, nearM_), nearnessOf(c, nearC_)), &nearA_[kept]);
      }
      lanes.store(load(&sample_[i]), &sample_[kept]);
      lanes.store(first, reinterpret_cast<int32_t*>(&first_[kept]));
      lanes.store(second, reinterpret_cast<int32_t*>(&second_[kept]));
      lanes.store(flat_ ? kFlatToM : weights.toM, &toM_[kept]);
      lanes.store(flat_ ? kFlatToC : weights.toC, &toC_[kept]);
      kept += lanes.count();
    }
    return kept;
  }

  List<int32_t> sample_, quad_, am_, cm_, ac_;
  List<Halves> first_;   ///< Corner a, and where its side's colours start.
  List<Halves> second_;  ///< Corners m and c.
  List<float> toM_, toC_;
  List<float> nearA_, nearM_, nearC_;  ///< `weigh` leaves the hit's own in the first.

  const Grid& grid_;
  bool flat_;
  StoredSample* samples_;
  Counters& counters_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
