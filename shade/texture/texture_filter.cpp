// A footprint is an ellipse. It is covered by a row of bilinear probes along its long axis, in each of the two mip
// levels that suit its width.
// Most pixels are in no cache, so probes wait in a queue, and all their pixels are asked for at once.
#include "shade/texture/texture_filter.h"

#include <span>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/texture/texture_filter.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// A bilinear sample blurs as well, as does interpolation between shading samples, so probes are this much narrower.
constexpr float kSharpening = 0.8F;
/// A footprint may be longer than its probes cover by this fraction of a probe.
constexpr float kProbeSlack = 0.3F;
/// In pixels of the picture. Its fourth power is still a float.
constexpr float kLongestStep = 1e8F;
constexpr int kMostLevels = 32;

struct Color {
  Float3 rgb;
  Float alpha;
};

HWY_INLINE Color lerp(const Color& a, const Color& b, Float t) {
  return {fma(b.rgb - a.rgb, t, a.rgb), lerp(a.alpha, b.alpha, t)};
}

/// Within 0.013 of a byte's step, and exact at both ends. A table would need a gather for each channel of each pixel.
HWY_INLINE Float fromSrgb(Float byte) {
  constexpr double k = 1.0 / 255;
  const Float curve = polynomial(byte, 0.00092875624, 0.032421111 * k, 0.52211263 * k * k, 0.65809672 * k * k * k,
                                 -0.29491691 * k * k * k * k, 0.08135882 * k * k * k * k * k);
  return select(byte < 11.0F, byte * float(k / 12.92), min(curve, 1.0F));
}

template <class Pixel>
using CornerPixels = std::array<std::array<Pixel, kLanes>, 4>;

template <bool kSrgb>
struct BytePixels {
  using Pixel = uint32_t;

  static const Pixel* of(const Image& image) { return image.bytes.data(); }
  HWY_INLINE static bool areAlike(const CornerPixels<Pixel>& corners) {
    const auto at = [&](int corner) HWY_ATTR { return load(reinterpret_cast<const int32_t*>(corners[corner].data())); };
    return all(((at(0) ^ at(1)) | (at(0) ^ at(2)) | (at(0) ^ at(3))) == 0);
  }
  HWY_INLINE static Color decode(const Pixel* lanes) {
    const Int pixel = load(reinterpret_cast<const int32_t*>(lanes));
    const auto byte = [&](int shift) HWY_ATTR { return toFloat(shiftInZeros(pixel, shift) & 0xff); };
    const auto color = [&](int shift) HWY_ATTR { return kSrgb ? fromSrgb(byte(shift)) : byte(shift) * (1.0F / 255); };
    return {{color(0), color(8), color(16)}, byte(24) * (1.0F / 255)};
  }
};

struct FloatPixels {
  using Pixel = Rgba;

  static const Pixel* of(const Image& image) { return image.floats.data(); }
  static bool areAlike(const CornerPixels<Pixel>& /*corners*/) { return false; }
  HWY_INLINE static Color decode(const Pixel* lanes) {
    Color color;
    hn::LoadInterleaved4(FloatTag(), &lanes->r, color.rgb.x.raw, color.rgb.y.raw, color.rgb.z.raw, color.alpha.raw);
    return color;
  }
};

/// The ellipse that two steps span. Lengths are in pixels of the picture.
struct Footprint {
  HWY_INLINE Footprint(Float x0, Float y0, Float x1, Float y1) {
    const Float xx = fma(x0, x0, x1 * x1), xy = fma(x0, y0, x1 * y1), yy = fma(y0, y0, y1 * y1);
    const Float mean = (xx + yy) * 0.5F, skew = (xx - yy) * 0.5F, spread = sqrt(fma(skew, skew, xy * xy));
    length = sqrt(mean + spread);
    width = sqrt(max(mean - spread, 0.0F));
    const Mask flat = skew > 0.0F;
    const Float x = select(flat, spread + skew, xy), y = select(flat, xy, spread - skew);
    const Float scale = length / sqrt(max(fma(x, x, y * y), 1e-20F));
    axisX = x * scale;
    axisY = y * scale;
  }

  Float length, width;
  Float axisX, axisY;  ///< From end to end.
};

HWY_INLINE Float stepInPixels(Float step, int side) {
  return select(isNan(step), 0.0F, clamp(step * float(side), -kLongestStep, kLongestStep));
}

/// From 0 to 1, even for a NaN.
HWY_INLINE Float wrapped(Float t, Wrap wrap) {
  if (wrap == Wrap::kRepeat) t = t - floor(t);
  if (wrap == Wrap::kMirror) t = abs(t - 2.0F * floor(fma(t, 0.5F, 0.5F)));
  return select(t > 0.0F, min(t, 1.0F), 0.0F);
}

/// The two pixels on each side of a place, along one axis of a level.
struct Neighbours {
  HWY_INLINE Neighbours(Float place, Int side, Wrap wrap) {
    const Float centred = fma(place, toFloat(side), -0.5F), whole = floor(centred);
    const Int index = roundToInt(whole), last = side - 1;
    const bool repeats = wrap == Wrap::kRepeat;
    first = select(index < 0, repeats ? last : Int(0), index);
    second = select(index < last, index + 1, repeats ? Int(0) : last);
    fraction = centred - whole;
  }

  Int first, second;
  Float fraction;  ///< Of the second.
};

template <class Pixels, bool kWeighted>
class Filter {
 public:
  Filter(const Sampler& sampler, const std::array<float*, kChannelCount>& channels)
      : sampler_(sampler),
        channels_(channels),
        width_(sampler.mipMap->width()),
        height_(sampler.mipMap->height()),
        lastLevel_(sampler.mipMap->levelCount() - 1),
        cutoff_(sampler.mipMap->encoding().alphaCutoff) {
    findLevelsFrom(sampler.mipMap->finestKept());
  }

  void run(const LookupOperands<Register>& operands, int count) {
    for (int first = 0; first < count; first += kPlansAtOnce * kLanes) {
      const int planned = std::min(divideUp(count - first, kLanes), kPlansAtOnce);
      for (int i = 0; i < planned; ++i) plan(operands, first + i * kLanes, count, plans_[i]);
      for (Plan& each : std::span(plans_).first(planned)) addProbes(each);
      drain();
      for (int i = 0; i < planned; ++i) write(plans_[i], first + i * kLanes);
    }
  }

 private:
  using Pixel = typename Pixels::Pixel;
  static constexpr int kPlansAtOnce = 8, kQueueSize = 1024 / int(sizeof(Pixel)) / kMaxLanes;

  /// For a vector of footprints.
  struct Plan {
    Float u, v, axisU, axisV, length;
    Int level;    ///< The finer.
    Float blend;  ///< Of the coarser.
    Float probes;
    Color sum;
    Float total;  ///< Of the weights in `sum`.
  };

  struct Probe {
    alignas(kLanes * 4) std::array<int32_t, kLanes> levels;
    std::array<std::array<int32_t, kLanes>, 4> indices;
    CornerPixels<Pixel> pixels;
    Float across, down, weight;
    Plan* plan;
  };

  HWY_NOINLINE void findLevelsFrom(int finest) {
    finest_ = finest;
    for (int level = finest; level <= lastLevel_; ++level) levels_[level] = Pixels::of(sampler_.mipMap->level(level));
  }

  HWY_INLINE void plan(const LookupOperands<Register>& operands, int i, int count, Plan& plan) const {
    const auto at = [&](int which) HWY_ATTR { return load(operands[which].values + (i & operands[which].indexMask)); };
    const Footprint footprint(stepInPixels(at(2), width_), stepInPixels(at(3), height_), stepInPixels(at(4), width_),
                              stepInPixels(at(5), height_));
    const Mask used = firstLanes(count - i);
    const Float narrowest = max(footprint.width, 1.0F);
    const Float probes = clamp(ceil(footprint.length / narrowest - kProbeSlack), 1.0F, float(sampler_.mostProbes));
    const Float covered = max(footprint.width, footprint.length / probes);
    const Float width =
        select(used, clamp(covered * kSharpening, 1.0F, float(1 << lastLevel_)), float(1 << lastLevel_));
    // A float's exponent is the finer level, and its mantissa rises from there to the next.
    plan = {at(0),
            at(1),
            footprint.axisX / float(width_),
            footprint.axisY / float(height_),
            footprint.length,
            (bitsOf(width) >> 23) - 127,
            toFloat(bitsOf(width) & 0x7fffff) * 0x1p-23F,
            select(used, probes, 1.0F),
            {grey(0.0F), 0.0F},
            0.0F};
  }

  /// Probes and levels that a lane does not need get no weight in it, so its neighbours cannot change its result.
  HWY_INLINE void addProbes(Plan& plan) {
    if (HWY_UNLIKELY(any(plan.level < finest_))) findLevelsFrom(minOfLanes(plan.level));
    addAlongAxis(plan, plan.level, plan.probes, 1.0F - plan.blend);
    // The next level's pixels are twice as wide, so half as many probes cover the same length.
    const Float fewer = select(plan.blend > 0.0F, ceil(plan.probes * 0.5F), 0.0F);
    addAlongAxis(plan, min(plan.level + 1, lastLevel_), fewer, plan.blend);
  }

  HWY_INLINE void addAlongAxis(Plan& plan, Int level, Float probes, Float share) {
    const Int width = max(Int(hn::Shr(Int(width_).raw, level.raw)), 1);
    const Int height = max(Int(hn::Shr(Int(height_).raw, level.raw)), 1);
    const Float perProbe = 1.0F / max(probes, 1.0F);
    for (float index = 0; any(index < probes); ++index) {
      if (queued_ == kQueueSize) drain();
      const Float along = fma(probes, -0.5F, index + 0.5F) * perProbe;
      const Neighbours columns(wrapped(fma(plan.axisU, along, plan.u), sampler_.wrap[0]), width, sampler_.wrap[0]);
      const Neighbours rows(1.0F - wrapped(fma(plan.axisV, along, plan.v), sampler_.wrap[1]), height, sampler_.wrap[1]);
      const Int top = rows.first * width, bottom = rows.second * width;
      Probe& probe = queue_[queued_++];
      store(level, probe.levels.data());
      store(top + columns.first, probe.indices[0].data());
      store(top + columns.second, probe.indices[1].data());
      store(bottom + columns.first, probe.indices[2].data());
      store(bottom + columns.second, probe.indices[3].data());
      probe.across = columns.fraction;
      probe.down = rows.fraction;
      probe.weight = select(index < probes, share * perProbe, 0.0F);
      probe.plan = &plan;
    }
  }

  HWY_NOINLINE void drain() {
    const std::span probes = std::span(queue_).first(std::exchange(queued_, 0));
    // Plain loads are as quick as gathers, and let each lane have its own level.
    for (Probe& probe : probes) {
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const Pixel* from = levels_[probe.levels[lane]];
        for (int corner = 0; corner < 4; ++corner) probe.pixels[corner][lane] = from[probe.indices[corner][lane]];
      }
    }
    for (const Probe& probe : probes) {
      Color color = bilinear(probe);
      Plan& plan = *probe.plan;
      plan.sum = {fma(color.rgb, probe.weight, plan.sum.rgb), fma(color.alpha, probe.weight, plan.sum.alpha)};
      plan.total = plan.total + probe.weight;
    }
  }

  [[nodiscard]] HWY_INLINE Color bilinear(const Probe& probe) const {
    Float across = probe.across, down = probe.down;
    if (sampler_.nearest) {
      const Float magnification = 1.0F / clamp(probe.plan->length, 1e-6F, 1.0F);
      across = sharpened(across - 0.5F, magnification);
      down = sharpened(down - 0.5F, magnification);
    }
    Range alphas;
    const auto corner = [&](int index) HWY_ATTR {
      Color color = Pixels::decode(probe.pixels[index].data());
      if (kWeighted) color.rgb = color.rgb * (color.alpha + kLeastWeight);
      alphas.include(color.alpha);
      return color;
    };
    // Much of most pictures is plain, and decoding is most of the work.
    Color mixed = Pixels::areAlike(probe.pixels)
                      ? corner(0)
                      : lerp(lerp(corner(0), corner(1), across), lerp(corner(2), corner(3), across), down);
    return cutoff_ ? cutOut(mixed, alphas, load(probe.levels.data()), probe.plan->length, *cutoff_) : mixed;
  }

  HWY_INLINE void write(const Plan& plan, int i) const {
    // Dividing keeps an opaque alpha at exactly 1.
    const Float alpha = plan.sum.alpha / plan.total;
    const Float3 rgb = plan.sum.rgb * (1.0F / (kWeighted ? plan.total * (alpha + kLeastWeight) : plan.total));
    const std::array results{rgb.x, rgb.y, rgb.z, alpha};
    for (int channel = 0; channel < kChannelCount; ++channel) {
      if (channels_[channel] != nullptr) store(results[channel], channels_[channel] + i);
    }
  }

  HWY_INLINE static Float sharpened(Float pastMiddle, Float slope) {
    return clamp(fma(pastMiddle, slope, 0.5F), 0.0F, 1.0F);
  }

  /// Level 0 has the picture's own alpha, which becomes an edge about one footprint wide where it passes the cutoff.
  HWY_INLINE static Color cutOut(const Color& mixed, const Range& range, Int level, Float footprintLength,
                                 float cutoff) {
    constexpr float kRounding = 1e-6F;

    const Float change = max((range.high - range.low) * min(footprintLength, 1.0F), kRounding);
    const Float alpha = select(level == 0, sharpened(mixed.alpha - (cutoff - kRounding), 1.0F / change), mixed.alpha);
    return {kWeighted ? mixed.rgb * ((alpha + kLeastWeight) / (mixed.alpha + kLeastWeight)) : mixed.rgb, alpha};
  }

  const Sampler& sampler_;
  std::array<float*, kChannelCount> channels_;
  int width_, height_, lastLevel_, finest_;
  std::optional<float> cutoff_;
  std::array<const Pixel*, kMostLevels> levels_;
  std::array<Plan, kPlansAtOnce> plans_;
  std::array<Probe, kQueueSize> queue_;
  int queued_ = 0;
};

}  // namespace

void filterBlock(const Sampler& sampler, const LookupOperands<Register>& operands, int count,
                 const std::array<float*, kChannelCount>& channels) {
  const TexelEncoding& encoding = sampler.mipMap->encoding();
  const auto run = [&]<class Pixels>(Pixels) HWY_ATTR {
    if (encoding.weighted) return Filter<Pixels, true>(sampler, channels).run(operands, count);
    Filter<Pixels, false>(sampler, channels).run(operands, count);
  };
  if (sampler.mipMap->level(sampler.mipMap->levelCount() - 1).bytes.empty()) return run(FloatPixels());
  encoding.srgb ? run(BytePixels<true>()) : run(BytePixels<false>());
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(filterBlock);

void filterTexture(const Sampler& sampler, const LookupOperands<Register>& operands, int count,
                   const std::array<float*, kChannelCount>& channels) {
  HWY_DYNAMIC_DISPATCH(filterBlock)(sampler, operands, count, channels);
}

}  // namespace olema
#endif
