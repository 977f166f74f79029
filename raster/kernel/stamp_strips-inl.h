// Moves a stamp down strips of cells, with lanes across samples, which it reads and writes as whole vectors.
#if defined(OLEMA_RASTER_STAMP_STRIPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_STAMP_STRIPS_INL_H
#undef OLEMA_RASTER_STAMP_STRIPS_INL_H
#else
#define OLEMA_RASTER_STAMP_STRIPS_INL_H
#endif

#include "raster/kernel/stamp_quads-inl.h"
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

/// Strips wait here, a column for each of their fields, sorted by the stamp that suits them.
class StripList {
 public:
  HWY_INLINE StripList(const Grid& grid, const Column& inverseDepth, const StampTable& table, const RasterSetup& setup,
                       const Tile& tile, Counters& counters)
      : quads_(grid, inverseDepth, setup),
        depthTest_(tile, counters),
        hits_(grid, inverseDepth, setup.flat, depthTest_),
        table_(table),
        samples_(tile.samples),
        counters_(counters),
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
    quads_.keep(opened_, quads, edges);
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
  static constexpr int kCapacity = StampQuads::kCapacity;
  static constexpr int kPrefetchStrips = 8, kUsualHeight = 6, kCacheLine = 64;

  using Ints = List<int32_t, kCapacity>;

  /// Each has the place of a strip, and above it that of its quad.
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

  [[nodiscard]] HWY_INLINE Edges edgesOf(int32_t slot) const {
    return quads_.edgesOf(quadOf(slot), {a_[stripOf(slot)]});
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
        if (any(old.w <= quads_.nearest(quad))) {
          Coverage coverage = edgesOf(slot).cover({Shape::loadWords(positions, tableStride)});
          StampHits found = quads_.hitsOf(quad, coverage);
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

  /// Returns the hits whose depths equal their samples', which this cannot decide.
  template <class Shape>
  HWY_INLINE Mask merge(const StampHits& hits, const Float4& old, float* first, ptrdiff_t lineFloats) const {
    const Mask nearer = hits.inverseDepth > old.w;
    if (!any(nearer)) return hits.inverseDepth == old.w;
    Float3 color = select(nearer, quads_.colorsOf(hits), {old.x, old.y, old.z});
    Float4 merged = transposeBlocks({color.x, color.y, color.z, max(hits.inverseDepth, old.w)});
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
    Float3 color = quads_.colorsOf(hits);
    DepthTest::Slots{fragments.data(), nullptr}.put(0, {color.x, color.y, color.z, hits.inverseDepth});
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
      hits_.add(hitCount_, (column < cells_.x1) & (row < cells_.y1), edges, edges.cover(position),
                quads_.idOf(quadOf(slot)), (row * stride + column) << 1);
      counters_.sampleTests += kLanes;
    }
  }

  Ints sample_, position_, height_, a_;
  Slots wide_, narrow_, awkward_;
  int opened_ = -kLanes, count_ = 0, hitCount_ = 0;
  Rect cells_, free_;

  StampQuads quads_;
  DepthTest depthTest_;
  SparseHits hits_;
  const StampTable& table_;
  SampleBuffer& samples_;
  Counters& counters_;
  std::vector<ListedHit>* list_;
  uint32_t unfolded_ = 0;  ///< Lanes of the open quads.
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
