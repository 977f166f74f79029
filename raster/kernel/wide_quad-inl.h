// The coverage test in double precision and homogeneous coordinates, with a sample in each lane of doubles.
#if defined(OLEMA_RASTER_WIDE_QUAD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_WIDE_QUAD_INL_H
#undef OLEMA_RASTER_WIDE_QUAD_INL_H
#else
#define OLEMA_RASTER_WIDE_QUAD_INL_H
#endif

#include "raster/kernel/position-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

using DoubleTag = hn::ScalableTag<double>;
using Double = hn::Vec<DoubleTag>;
using DoubleMask = hn::Mask<DoubleTag>;
constexpr int kDoubleLanes = int(hn::MaxLanes(DoubleTag()));

HWY_INLINE Double doubleOf(double value) { return hn::Set(DoubleTag(), value); }

/// Of the first lanes.
template <class Lanes>
HWY_INLINE Double toDouble(Lanes value) {
#if HWY_TARGET == HWY_SCALAR
  return hn::PromoteTo(DoubleTag(), value.raw);
#else
  return hn::PromoteTo(DoubleTag(), hn::LowerHalf(value.raw));
#endif
}

HWY_INLINE uint32_t doubleBitsOf(DoubleMask mask) {
  std::array<uint8_t, 8> bytes{};
  hn::StoreMaskBits(DoubleTag(), mask, bytes.data());
  return bytes[0];
}

/// Up to `kDoubleLanes` of them, in columns that are long enough for a vector of floats.
struct WideSamples {
  int count = 0;
  std::array<int32_t, kLanes> x{}, y{};  ///< In subpixels from the centre of the frame.
  std::array<int32_t, kLanes> index{};   ///< In the buffer.
  std::array<float, kLanes> time{}, u{}, v{};
};

/// One vertex, as each sample sees it. Where it can be snapped it is, and has w = 1; elsewhere w = z.
struct WideCorner {
  static HWY_INLINE Mask canSnap(const ScreenPoint& seen) { return max(abs(seen.x), abs(seen.y)) < 0x1p30F; }

  HWY_INLINE void see(const Projection& projection, const Float3& p, Float u, Float v) {
    ScreenPoint seen = Lens(projection, u, v).see(p);
    const Mask snaps = (p.z >= projection.nearClip()) & canSnap(seen);
    snap(seen);
    if (all(snaps)) return;
    snapped = toDouble(select(snaps, Float(1.0F), 0.0F)) > doubleOf(0);
    store(select(snaps, seen.inverseDepth, 1.0F), wOverZ.data());
    const Double z = toDouble(p.z);
    const Double shift = doubleOf(projection.shiftPerInverseDepth()) + doubleOf(projection.shiftAtInfinity()) * z;
    x = hn::IfThenElse(snapped, x, toDouble(p.x) + toDouble(u) * shift);
    y = hn::IfThenElse(snapped, y, toDouble(p.y) + toDouble(v * projection.lensAspect()) * shift);
    w = hn::IfThenElse(snapped, w, z);
  }

  HWY_INLINE void snap(const ScreenPoint& seen) {
    x = toDouble(roundToInt(seen.x));
    y = toDouble(roundToInt(seen.y));
    w = doubleOf(1);
    snapped = w > doubleOf(0);
    store(seen.inverseDepth, wOverZ.data());
  }

  Double x, y, w;
  DoubleMask snapped;
  std::array<float, kLanes> wOverZ;
};

using WideQuad = std::array<WideCorner, 4>;

/// Hits on the triangle amc of a quad, where m is b or d. The words have a bit for each lane.
struct WideHits {
  uint32_t mIsD, clockwise, snapped;
  std::array<float, kLanes> toM, toC;
  std::array<float, kLanes> inverseDepth;  ///< For a triangle that is not snapped. Any other's is interpolated.
};

class WideCoverage {
 public:
  HWY_INLINE WideCoverage(const WideQuad& quad, const WideSamples& samples) : quad_(quad) {
    const Double x = toDouble(load(samples.x.data())), y = toDouble(load(samples.y.data()));
    const auto from = [&](const WideCorner& corner) OLEMA_INLINE_LAMBDA {
      return Offset{corner.x - x * corner.w, corner.y - y * corner.w};
    };
    Offset a = from(quad[0]), b = from(quad[1]), c = from(quad[2]), d = from(quad[3]);
    const DoubleMask viaB = hn::Xor(crossed(a, b), crossed(c, b)), viaD = hn::Xor(crossed(a, d), crossed(c, d));
    // A corner that has overflowed would leave the quad open on that side.
    const DoubleMask isFinite = hn::IsFinite(a.x + a.y + b.x + b.y + c.x + c.y + d.x + d.y);
    lanes_ = doubleBitsOf(hn::And(hn::Xor(viaB, viaD), isFinite)) & ((1U << samples.count) - 1);
    mIsD_ = hn::Xor(viaD, crossed(a, c));
    Offset m{atM(b.x, d.x), atM(b.y, d.y)};
    ofA_ = edge(m, c);
    ofM_ = edge(c, a);
    ofC_ = edge(a, m);
  }

  /// Those that are hit.
  [[nodiscard]] HWY_INLINE uint32_t lanes() const { return lanes_; }

  [[nodiscard]] HWY_INLINE WideHits hits() const {
    const auto& [a, b, c, d] = quad_;
    const auto wOverZ = [](const WideCorner& of) OLEMA_INLINE_LAMBDA { return toDouble(load(of.wOverZ.data())); };
    const Double area = ofA_ * a.w + ofM_ * atM(b.w, d.w) + ofC_ * c.w;
    const Double fromM = ofM_ * atM(wOverZ(b), wOverZ(d)), fromC = ofC_ * wOverZ(c);
    const Double total = ofA_ * wOverZ(a) + fromM + fromC;
    const DoubleMask mSnapped = hn::Or(hn::And(mIsD_, d.snapped), hn::AndNot(mIsD_, b.snapped));
    const DoubleMask snapped = hn::And(hn::And(a.snapped, c.snapped), mSnapped);
    WideHits hits{
        doubleBitsOf(mIsD_), doubleBitsOf(hn::Xor(area > doubleOf(0), mIsD_)), doubleBitsOf(snapped), {}, {}, {}};

    // Snapped weights are rounded as the kernels round them.
    const hn::Rebind<float, DoubleTag> narrow;
    const auto perArea = hn::Set(narrow, 1) / hn::DemoteTo(narrow, area);
    hn::StoreU(hn::DemoteTo(narrow, ofM_) * perArea, narrow, hits.toM.data());
    hn::StoreU(hn::DemoteTo(narrow, ofC_) * perArea, narrow, hits.toC.data());
    if ((lanes_ & ~hits.snapped) == 0) return hits;
    const auto replace = [&](Double value, std::array<float, kLanes>& values) OLEMA_INLINE_LAMBDA {
      const Double old = hn::PromoteTo(DoubleTag(), hn::LoadU(narrow, values.data()));
      hn::StoreU(hn::DemoteTo(narrow, hn::IfThenElse(snapped, old, value)), narrow, values.data());
    };
    replace(fromM / total, hits.toM);
    replace(fromC / total, hits.toC);
    replace(total / area, hits.inverseDepth);
    return hits;
  }

 private:
  /// Of a corner from a sample.
  struct Offset {
    Double x, y;
  };

  static HWY_INLINE Double edge(const Offset& from, const Offset& to) { return from.x * to.y - from.y * to.x; }

  /// Whether a ray from the sample along +x crosses the edge; an odd number of crossings is the rule of `Edges`.
  /// In homogeneous coordinates it needs no clipping: depth then tells hits behind the eye.
  static HWY_INLINE DoubleMask crossed(const Offset& from, const Offset& to) {
    const Double zero = doubleOf(0), turn = edge(from, to);
    return hn::And(hn::Xor(from.y < zero, to.y < zero), hn::IfThenElse(from.y < zero, zero - turn, turn) < zero);
  }

  [[nodiscard]] HWY_INLINE Double atM(Double b, Double d) const { return hn::IfThenElse(mIsD_, d, b); }

  Double ofA_, ofM_, ofC_;
  DoubleMask mIsD_;
  const WideQuad& quad_;
  uint32_t lanes_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
