// Moves a stamp down strips of cells, with lanes across samples, which it reads and writes as whole vectors.
#if defined(OLEMA_RASTER_STAMP_STRIPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_STAMP_STRIPS_INL_H
#undef OLEMA_RASTER_STAMP_STRIPS_INL_H
#else
#define OLEMA_RASTER_STAMP_STRIPS_INL_H
#endif

#include "raster/kernel/sparse_hits-inl.h"
#include "raster/kernel/stamp_table.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A vector's worth of cells, in rows of `kWidth` where the vector has that many lanes.
template <int kWidth>
struct Stamp {
  static constexpr int kColumns = std::min(kWidth, kLanes), kRows = kLanes / kColumns;

  /// Its words of a table, in the order of `transposeBlocks`.
  static HWY_INLINE Int loadWords(const int32_t* first, ptrdiff_t stride) {
    return permute(loadRows<kRows>(IntTag(), first, stride), transposedIndices());
  }
  /// Where the samples of one of its four vectors start.
  static HWY_INLINE float* vector(float* first, ptrdiff_t lineFloats, int index) {
    return first + index * kLanes / (4 * kColumns) * lineFloats + index * kLanes % (4 * kColumns);
  }
  static HWY_INLINE Float4 loadSamples(float* first, ptrdiff_t lineFloats) {
    const auto at = [&](int index) OLEMA_INLINE_LAMBDA { return load(vector(first, lineFloats, index)); };
    return transposeBlocks({at(0), at(1), at(2), at(3)});
  }
};
using WideStamp = Stamp<8>;
using NarrowStamp = Stamp<4>;

/// In each lane, a part of a quad's box that is no wider than WideStamp. Cells count from the corner of the buffer.
struct Strips {
  uint32_t lanes;
  Pair a;        ///< The quad's first corner, measured from where the table's positions are.
  Int position;  ///< Of the top left cell, in the table.
  Int left, top, width, height;
};

/// Quads and their strips wait here, a column for each of their fields. Strips are sorted by the stamp that suits them.
class StripList {
 public:
  HWY_INLINE StripList(const Grid& grid, const Column& inverseDepth, const StampTable& table, const RasterSetup& setup,
                       const Tile& tile, Counters& counters)
      : colors_(grid),
        depthTest_(tile, counters),
        hits_(grid, inverseDepth, setup.flat, depthTest_),
        grid_(grid),
        inverseDepth_(inverseDepth),
        table_(table),
        samples_(tile.samples),
        counters_(counters),
        flat_(setup.flat),
        cullHidden_(setup.cullHidden),
        list_(tile.list) {}

  /// Only `cells` are drawn. A stamp may also touch the rest of `free`, where no quad may cover anything.
  HWY_INLINE void start(const Rect& cells, const Rect& free) {
    cells_ = cells;
    free_ = free;
  }

  /// The strips that are added next are of these quads.
  HWY_INLINE void open(const Quads& quads, const Edges& edges) {
    opened_ += kLanes;
    if (opened_ == kCapacity) {
      drawWaiting();
      opened_ = 0;
    }
    keep(quads, edges);
    unfolded_ = ~bitsOf(edges.folded());
  }

  HWY_INLINE void add(const Strips& strips) {
    const int at = count_;
    store(strips.top * samples_.lineStride() + strips.left, &sample_[at]);
    store(strips.position, &position_[at]);
    store(strips.height, &height_[at]);
    store(strips.a.bits, &a_[at]);
    const uint32_t overhang = bitsOf((strips.left > free_.x1 - WideStamp::kColumns) |
                                     (strips.top + strips.height > free_.y1 - (NarrowStamp::kRows - 1)));
    const uint32_t plain = strips.lanes & unfolded_ & ~overhang;
    const uint32_t wide = plain & bitsOf(strips.width > NarrowStamp::kColumns);
    const Int slots = (laneIndices() + at) | (laneIndices() + opened_) << 16;
    wide_.add(wide, slots);
    narrow_.add(plain & ~wide, slots);
    awkward_.add(strips.lanes & ~plain, slots);
    count_ += kLanes;
    if (count_ == kCapacity) drawWaiting();
  }

  HWY_INLINE void finish() {
    drawWaiting();
    if (hitCount_ > 0) hits_.commit(std::exchange(hitCount_, 0));
    depthTest_.finish();
  }

 private:
  /// An odd number of cache lines, so that a strip's fields fall in different sets of the cache.
  static constexpr int kCapacity = 15 * kMaxLanes;
  static constexpr int kPrefetchStrips = 8, kUsualHeight = 6, kCacheLine = 64;

  /// More than interpolating an inverse depth can add to it.
  static constexpr float kRoundedUp = 1.00001F;

  using Ints = List<int32_t, kCapacity>;
  using Floats = List<float, kCapacity>;

  /// A value at corner a, and its steps to the others.
  struct Gradient {
    Floats a, ab, ac, ad;
  };

  struct Slots {
    HWY_INLINE void add(uint32_t lanes, Int all) {
      const Compactor chosen(lanes);
      chosen.store(all, &slots[count]);
      count += chosen.count();
    }

    List<int32_t, kCapacity + kPrefetchStrips> slots;
    int count = 0;
  };

  static HWY_INLINE size_t stripOf(int32_t slot) { return uint16_t(slot); }
  static HWY_INLINE size_t quadOf(int32_t slot) { return uint32_t(slot) >> 16; }

  HWY_INLINE void keep(const Quads& quads, const Edges& edges) {
    const int at = opened_;
    store(QuadIds::of(quads), &quad_[at]);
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
      keep(gradients_[channel], quads, flat_, [&](int vertex) { return colors_.at(back, channel, vertex); });
    }
    keep(gradients_[3], quads, false, [&](int vertex) { return load(&inverseDepth_[vertex]); });
    Range depths;
    for (const int corner : quads.cornersOf(0)) depths.include(load(&inverseDepth_[corner]));
    store(cullHidden_ ? depths.high * kRoundedUp : std::numeric_limits<float>::infinity(), &nearest_[at]);
  }

  template <class Value>
  HWY_INLINE void keep(Gradient& gradient, const Quads& quads, bool flat, Value valueAt) const {
    const int at = opened_;
    const Float a = valueAt(quads.a), ac = valueAt(quads.c) - a;
    store(flat ? fma(ac, kFlatToC, a) : a, &gradient.a[at]);
    store(flat ? 0.0F : valueAt(quads.b) - a, &gradient.ab[at]);
    store(flat ? 0.0F : ac, &gradient.ac[at]);
    store(flat ? 0.0F : valueAt(quads.d) - a, &gradient.ad[at]);
  }

  [[nodiscard]] HWY_INLINE Edges edgesOf(int32_t slot) const {
    const size_t at = quadOf(slot);
    const Pair ab{ab_[at]}, ad{ad_[at]}, ca{ca_[at]}, diagonal = Pair{0} - perpendicular(ca);
    return {{a_[stripOf(slot)]}, ab,         ad,        ca,        tieAB_[at],
            tieAD_[at],          tieCA_[at], toCB_[at], toCD_[at], dot(diagonal, ab),
            dot(diagonal, ad)};
  }

  HWY_INLINE void drawWaiting() {
    list_ ? draw<WideStamp, true>(wide_) : draw<WideStamp, false>(wide_);
    list_ ? draw<NarrowStamp, true>(narrow_) : draw<NarrowStamp, false>(narrow_);
    for (int i = 0; i < awkward_.count; ++i) drawHitByHit(awkward_.slots[i]);
    count_ = wide_.count = narrow_.count = awkward_.count = 0;
  }

  template <class Shape, bool kLists>
  HWY_NOINLINE void draw(Slots& list) {
    std::fill_n(&list.slots[list.count], kPrefetchStrips, 0);
    const ptrdiff_t tableStride = table_.rowStride(), lineFloats = samples_.lineStride() * 4;
    const int32_t* const table = table_.data();
    StoredSample* const samples = samples_.data();
    for (int i = 0; i < std::min(list.count, kPrefetchStrips); ++i) {
      const float* first = &samples[sample_[stripOf(list.slots[i])]].r;
      for (int row = 0; row < kUsualHeight; row += Shape::kRows) prefetch<Shape>(first + row * lineFloats, lineFloats);
    }
    Int hits = 0;
    int stamps = 0;
    for (const int32_t *next = list.slots.data(), *end = next + list.count; next != end; ++next) {
      const int32_t slot = *next;
      const size_t strip = stripOf(slot), quad = quadOf(slot);
      const int32_t* positions = table + position_[strip];
      float *line = &samples[sample_[strip]].r, *ahead = &samples[sample_[stripOf(next[kPrefetchStrips])]].r;
      const Int hitsBefore = hits;
      Mask ties = maskOf(0);
      int rows = height_[strip];
      do {
        prefetch<Shape>(ahead, lineFloats);
        Float4 old = Shape::loadSamples(line, lineFloats);
        if (any(old.w <= nearest_[quad])) {
          Coverage coverage = edgesOf(slot).cover({Shape::loadWords(positions, tableStride)});
          StampHits found = hitsOf(quad, coverage);
          if constexpr (kLists) {
            addToList<Shape>(found, coverage.inside() & (found.inverseDepth >= old.w), int((line - &samples->r) / 4));
          } else {
            ties = ties | merge<Shape>(found, old, line, lineFloats);
          }
          hits = hits - (coverage.inOne >> 31);
          ++stamps;
        }
        positions += Shape::kRows * tableStride;
        line += Shape::kRows * lineFloats;
        ahead += Shape::kRows * lineFloats;
      } while ((rows -= Shape::kRows) > 0);
      if (HWY_UNLIKELY(any(ties))) {
        hits = hitsBefore;
        awkward_.slots[awkward_.count++] = slot;
      }
    }
    counters_.sampleTests += int64_t{stamps} * kLanes;
    counters_.sampleHits += sumOfLanes(hits);
  }

  /// Every line under a stamp: most samples are in no cache when a quad first reaches them.
  template <class Shape>
  static HWY_INLINE void prefetch(const float* first, ptrdiff_t lineFloats) {
    for (int row = 0; row < Shape::kRows; ++row) {
      for (size_t i = 0; i <= 4 * Shape::kColumns; i += kCacheLine / sizeof(float)) {
        hwy::Prefetch(first + row * lineFloats + i);
      }
    }
  }

  /// A quad's hits on one stamp.
  struct StampHits {
    [[nodiscard]] HWY_INLINE Float mix(const Gradient& of) const {
      return weights.step(of.a[quad], select(mIsD, Float(of.ad[quad]), Float(of.ab[quad])), of.ac[quad]);
    }

    size_t quad;
    Mask mIsD;
    Weights weights;
    Float inverseDepth;  ///< 0 where it misses.
  };

  [[nodiscard]] HWY_INLINE StampHits hitsOf(size_t quad, const Coverage& coverage) const {
    StampHits hits{quad, coverage.mIsD(), coverage.weights(perAreaB_[quad], perAreaD_[quad]), 0.0F};
    hits.inverseDepth = select(coverage.inside(), hits.mix(gradients_[3]) * bias_[quad], Float(0.0F));
    return hits;
  }

  /// Returns the hits whose depths equal their samples', which this cannot decide.
  template <class Shape>
  HWY_INLINE Mask merge(const StampHits& hits, const Float4& old, float* first, ptrdiff_t lineFloats) const {
    const Mask nearer = hits.inverseDepth > old.w;
    if (!any(nearer)) return hits.inverseDepth == old.w;
    Float4 merged =
        transposeBlocks({select(nearer, hits.mix(gradients_[0]), old.x), select(nearer, hits.mix(gradients_[1]), old.y),
                         select(nearer, hits.mix(gradients_[2]), old.z), max(hits.inverseDepth, old.w)});
    store(merged.x, Shape::vector(first, lineFloats, 0));
    store(merged.y, Shape::vector(first, lineFloats, 1));
    store(merged.z, Shape::vector(first, lineFloats, 2));
    store(merged.w, Shape::vector(first, lineFloats, 3));
    return hits.inverseDepth == old.w;
  }

  /// For a tile that has a list. `first` is the index of the stamp's first sample.
  template <class Shape>
  HWY_INLINE void addToList(const StampHits& hits, Mask shown, int first) const {
    if (!any(shown)) return;
    List<StoredSample, kLanes> fragments;
    DepthTest::Slots{fragments.data(), nullptr}.put(
        0, {hits.mix(gradients_[0]), hits.mix(gradients_[1]), hits.mix(gradients_[2]), hits.inverseDepth});
    for (uint32_t lanes = bitsOf(shown); lanes != 0; lanes &= lanes - 1) {
      const int i = transposedIndex(std::countr_zero(lanes));
      list_->push_back({fragments[i], first + i / Shape::kColumns * samples_.lineStride() + i % Shape::kColumns});
    }
  }

  /// For ties, folded quads and the borders of tiles.
  HWY_NOINLINE void drawHitByHit(int32_t slot) {
    const size_t at = stripOf(slot);
    const int stride = samples_.lineStride(), top = sample_[at] / stride, left = sample_[at] % stride;
    Edges edges = edgesOf(slot);
    const Int column = (transposedIndices() & (WideStamp::kColumns - 1)) + left;
    for (int down = 0; down < height_[at]; down += WideStamp::kRows) {
      const Int row = (transposedIndices() >> std::countr_zero(unsigned{WideStamp::kColumns})) + (top + down);
      const Pair position{
          WideStamp::loadWords(table_.data() + position_[at] + down * table_.rowStride(), table_.rowStride())};
      hits_.add(hitCount_, (column < cells_.x1) & (row < cells_.y1), edges, edges.cover(position), quad_[quadOf(slot)],
                (row * stride + column) << 1);
      counters_.sampleTests += kLanes;
    }
  }

  Ints sample_, position_, height_, a_;
  Ints quad_, ab_, ad_, ca_, tieAB_, tieAD_, tieCA_, toCB_, toCD_;
  Floats perAreaB_, perAreaD_, bias_, nearest_;
  std::array<Gradient, 4> gradients_;
  Slots wide_, narrow_, awkward_;
  int opened_ = -kLanes, count_ = 0, hitCount_ = 0;
  Rect cells_, free_;

  ColorColumns colors_;
  DepthTest depthTest_;
  SparseHits hits_;
  const Grid& grid_;
  const Column& inverseDepth_;
  const StampTable& table_;
  SampleBuffer& samples_;
  Counters& counters_;
  bool flat_, cullHidden_;
  std::vector<ListedHit>* list_;
  uint32_t unfolded_ = 0;  ///< Lanes of the open quads.
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
