#include "app/image/write/pixel_formats.h"

#include <Imath/half.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "app/image/write/pixel_formats.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

static_assert(std::endian::native == std::endian::little, "lanes are copied into files as they lie in memory");

/// Reads `count` pixels, and no further. One vector for each of R, G, B and A.
HWY_INLINE std::array<Float, 4> loadChannels(const Rgba* pixels, int count) {
  std::array<Rgba, kLanes> padded;
  if (count < kLanes) {
    padded.fill({});
    std::copy_n(pixels, count, padded.begin());
    pixels = padded.data();
  }
  std::array<Float, 4> rgba;
  hn::LoadInterleaved4(FloatTag(), &pixels->r, rgba[0].raw, rgba[1].raw, rgba[2].raw, rgba[3].raw);
  return rgba;
}

/// Calls `format.put` for each vector of pixels. Whole vectors have a call of their own, so their count is a constant.
template <class Format>
HWY_INLINE void convert(const PixelRows& rows, const Format format) {
  const int width = rows.width;
  char* to = rows.to;
  for (size_t start = 0; start < rows.pixels.size(); start += width, to += rows.rowBytes) {
    const Rgba* row = &rows.pixels[start];
    int x = 0;
    for (; x + kLanes <= width; x += kLanes) format.put(loadChannels(row + x, kLanes), kLanes, to, x);
    if (x < width) format.put(loadChannels(row + x, width - x), width - x, to, x);
  }
}

HWY_INLINE Float within(Float value, float low, float high) {
  const Mask isNan = {hn::IsNaN(value.raw)};
  return select(isNan, 0.0F, clamp(value, low, high));
}

HWY_INLINE void storeFinite(Float value, float* to) {
  store(within(value, std::numeric_limits<float>::lowest(), std::numeric_limits<float>::max()), to);
}

HWY_INLINE void storeFinite(Float value, hwy::float16_t* to) {
  value = within(value, -HALF_MAX, HALF_MAX);
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
  // Highway's portable conversion truncates.
  std::array<float, kLanes> lanes;
  store(value, lanes.data());
  for (int i = 0; i < kLanes; ++i) to[i] = std::bit_cast<hwy::float16_t>(Imath::half(lanes[i]).bits());
#else
  const hn::Rebind<hwy::float16_t, FloatTag> halves;
  hn::StoreU(hn::DemoteTo(halves, value.raw), halves, to);
#endif
}

template <class Number>
struct Planes {
  PlaneStarts starts;

  HWY_INLINE void put(const std::array<Float, 4>& rgba, int count, char* row, int x) const {
#pragma GCC unroll 4
    for (int plane = 0; plane < 4; ++plane) {
      std::array<Number, kLanes> numbers;
      storeFinite(rgba[plane], numbers.data());
      std::memcpy(row + starts[plane] + x * sizeof(Number), numbers.data(), count * sizeof(Number));
    }
  }
};

template <class Number>
void convertPlane(std::span<const float> values, char* to) {
  const auto put = [&](size_t first, size_t count) {
    std::array<float, kLanes> padded{};
    std::memcpy(padded.data(), &values[first], count * sizeof(float));
    std::array<Number, kLanes> numbers;
    storeFinite(load(padded.data()), numbers.data());
    std::memcpy(to + first * sizeof(Number), numbers.data(), count * sizeof(Number));
  };
  size_t first = 0;
  for (; first + kLanes <= values.size(); first += kLanes) put(first, kLanes);
  if (first < values.size()) put(first, values.size() - first);
}

/// sRGB is nearly linear in the square root of the light, so a short table of that is right to 1/20 of a level.
constexpr int kSrgbSteps = 4095;

const int32_t* srgbBySquareRoot() {
  static const auto table = [] {
    std::array<int32_t, kSrgbSteps + 1> levels{};
    for (int step = 0; step <= kSrgbSteps; ++step) {
      const double light = double(step * step) / (kSrgbSteps * kSrgbSteps);
      const double encoded = light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
      levels[step] = int32_t(std::lround(255 * encoded));
    }
    return levels;
  }();
  return table.data();
}

/// Khronos PBR Neutral: colours up to about 0.8 stay as they are, less a dielectric's reflection, and brighter ones
/// bend towards white.
HWY_INLINE Float3 neutralToneMap(Float3 color) {
  constexpr float kReflectance = 0.04F, kKnee = 0.8F - kReflectance, kRoom = 1 - kKnee, kBleaching = 0.15F;
  const Float darkest = min(leastOf(color), 2 * kReflectance);
  const Float offset = darkest - darkest * darkest * (0.25F / kReflectance);
  color = color - grey(offset);
  const Float peak = max(greatestOf(color), kKnee);
  const Float bent = 1.0F - kRoom * kRoom / (peak + (kRoom - kKnee));
  const Float kept = 1.0F / fma(peak - bent, kBleaching, 1.0F), white = bent * (1.0F - kept);
  return fma(color, kept * bent / peak, grey(white));
}

struct SrgbBytes {
  const int32_t* table;
  bool opaque, mapsTones;
  float gain;

  HWY_INLINE void put(const std::array<Float, 4>& rgba, int count, char* row, int x) const {
    const auto exposed = [&](int channel) HWY_ATTR { return within(rgba[channel] * gain, 0, 1e30F); };
    Float3 color{exposed(0), exposed(1), exposed(2)};
    const Float alpha = opaque ? 1.0F : within(max(greatestOf(color), within(rgba[3], 0, 1)), 0, 1);
    color = color * select(alpha > 1e-30F, 1.0F / alpha, 0.0F);
    if (mapsTones) color = neutralToneMap(color);
    const std::array straight{color.x, color.y, color.z};
    Int bytes = roundToInt(alpha * 255.0F) << 24;
    for (int channel = 0; channel < 3; ++channel) {
      const Float light = within(straight[channel], 0, 1);
      bytes = bytes | gather(table, roundToInt(sqrt(light) * float(kSrgbSteps))) << 8 * channel;
    }
    std::array<int32_t, kLanes> pixels;
    store(bytes, pixels.data());
    std::memcpy(row + x * sizeof(int32_t), pixels.data(), count * sizeof(int32_t));
  }
};

}  // namespace

void halfPlanes(const PixelRows& rows, const PlaneStarts& starts) { convert(rows, Planes<hwy::float16_t>{starts}); }
void floatPlanes(const PixelRows& rows, const PlaneStarts& starts) { convert(rows, Planes<float>{starts}); }
void halves(std::span<const float> values, char* to) { convertPlane<hwy::float16_t>(values, to); }
void floats(std::span<const float> values, char* to) { convertPlane<float>(values, to); }
void srgbBytes(const PixelRows& rows, bool opaque, const DisplayTransform& display) {
  const bool mapsTones = display.toneMap == DisplayTransform::ToneMap::kNeutral;
  convert(rows, SrgbBytes{srgbBySquareRoot(), opaque, mapsTones, float(std::exp2(double(display.exposure)))});
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(halfPlanes);
HWY_EXPORT(floatPlanes);
HWY_EXPORT(halves);
HWY_EXPORT(floats);
HWY_EXPORT(srgbBytes);

void toHalfPlanes(const PixelRows& rows, const PlaneStarts& starts) { HWY_DYNAMIC_DISPATCH(halfPlanes)(rows, starts); }
void toFloatPlanes(const PixelRows& rows, const PlaneStarts& starts) {
  HWY_DYNAMIC_DISPATCH(floatPlanes)(rows, starts);
}
void toHalves(std::span<const float> values, char* to) { HWY_DYNAMIC_DISPATCH(halves)(values, to); }
void toFloats(std::span<const float> values, char* to) { HWY_DYNAMIC_DISPATCH(floats)(values, to); }
void toSrgbBytes(const PixelRows& rows, bool opaque, const DisplayTransform& display) {
  HWY_DYNAMIC_DISPATCH(srgbBytes)(rows, opaque, display);
}

}  // namespace olema
#endif
