// Each pixel of a level is the mean, in linear light, of the area that it covers in the level before.
#include "shade/texture/texture_mip_map.h"

#include <array>
#include <span>

namespace olema {
namespace {

/// Between bytes and linear floats.
class ByteCodec {
 public:
  explicit ByteCodec(bool srgb) {
    const auto linear = [&](double byte) { return srgb ? srgbToLinear(byte / 255) : byte / 255; };
    int step = 0;
    for (int byte = 0; byte < 256; ++byte) {
      values_[byte] = float(linear(byte));
      sixteenths_[byte] = uint32_t(std::lrint(linear(byte) * kSteps * 16));
      const double halfWayToNext = linear(byte + 0.5) * kSteps;
      for (; step <= kSteps && step < halfWayToNext; ++step) bytes_[step] = uint8_t(byte);
    }
  }

  [[nodiscard]] Rgba decode(uint32_t pixel) const {
    return {values_[pixel & 0xff], values_[pixel >> 8 & 0xff], values_[pixel >> 16 & 0xff],
            float(pixel >> 24) * (1.0F / 255)};
  }

  [[nodiscard]] uint32_t encode(const Rgba& pixel) const {
    const auto byte = [&](float value) { return uint32_t(bytes_[std::min(std::lrint(value * kSteps), long{kSteps})]); };
    return byte(pixel.r) | byte(pixel.g) << 8 | byte(pixel.b) << 16 | uint32_t(std::lrint(pixel.a * 255)) << 24;
  }

  /// The mean of four pixels, unweighted.
  [[nodiscard]] uint32_t average(uint32_t a, uint32_t b, uint32_t c, uint32_t d) const {
    const auto channel = [&](int shift) {
      const auto linear = [&](uint32_t pixel) { return sixteenths_[pixel >> shift & 0xff]; };
      return uint32_t(bytes_[(linear(a) + linear(b) + linear(c) + linear(d) + 32) / 64]) << shift;
    };
    return channel(0) | channel(8) | channel(16) | ((a >> 24) + (b >> 24) + (c >> 24) + (d >> 24) + 2) / 4 << 24;
  }

 private:
  /// Five to the darkest sRGB byte.
  static constexpr int kSteps = 16383;

  std::array<float, 256> values_;
  std::array<uint32_t, 256> sixteenths_;  ///< The same, in sixteenths of a step.
  std::array<uint8_t, kSteps + 1> bytes_;
};

/// The mean of four pixels' bytes, two channels at a time.
uint32_t averageBytes(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
  constexpr uint32_t kAlternate = 0x00ff00ff;
  const auto mean = [&](int shift) {
    const auto two = [&](uint32_t pixel) { return pixel >> shift & kAlternate; };
    return ((two(a) + two(b) + two(c) + two(d) + 0x00020002) >> 2 & kAlternate) << shift;
  };
  return mean(0) | mean(8);
}

/// The fractions of the pixels from 2 * `index` on, in pixel `index` of the next level. An odd side needs three.
std::array<float, 3> boxWeightsOf(int index, int side) {
  if (side == 1) return {1, 0, 0};
  if (side % 2 == 0) return {0.5F, 0.5F, 0};
  const int half = side / 2;
  return {float(half - index) / float(side), float(half) / float(side), float(index + 1) / float(side)};
}

void addScaled(Rgba& sum, const Rgba& pixel, float fraction) {
  sum = {sum.r + pixel.r * fraction, sum.g + pixel.g * fraction, sum.b + pixel.b * fraction,
         sum.a + pixel.a * fraction};
}

Rgba withColorScaled(const Rgba& pixel, float by) { return {pixel.r * by, pixel.g * by, pixel.b * by, pixel.a}; }

class Halver {
 public:
  explicit Halver(const TexelEncoding& encoding)
      : codec_(encoding.srgb), srgb_(encoding.srgb), weighted_(encoding.weighted) {}

  Image halve(const Image& from, std::optional<float> alphaCutoff) {
    Image to{std::max(from.width / 2, 1), std::max(from.height / 2, 1), {}, {}, from.linear};
    const size_t area = size_t(to.width) * to.height;
    if (!from.bytes.empty() && from.width % 2 == 0 && from.height % 2 == 0 && !weighted_ && !alphaCutoff) {
      to.bytes.resize(area);
      for (int y = 0; y < to.height; ++y) {
        const uint32_t *above = &from.bytes[size_t(2 * y) * from.width], *below = above + from.width;
        uint32_t* row = &to.bytes[size_t(y) * to.width];
        const size_t width = to.width;
        for (size_t x = 0; x < width; ++x) {
          row[x] = averageBytes(above[2 * x], above[2 * x + 1], below[2 * x], below[2 * x + 1]);
        }
        for (size_t x = 0; x < width && srgb_; ++x) {
          const uint32_t a = above[2 * x], b = above[2 * x + 1], c = below[2 * x], d = below[2 * x + 1];
          if (((a ^ b) | (a ^ c) | (a ^ d)) != 0) row[x] = codec_.average(a, b, c, d);
        }
      }
      return to;
    }
    from.bytes.empty() ? to.floats.reserve(area) : to.bytes.reserve(area);
    std::vector<Rgba> sums(to.width);
    for (int y = 0; y < to.height; ++y) {
      std::ranges::fill(sums, Rgba{});
      const std::array fractions = boxWeightsOf(y, from.height);
      for (int i = 0; i < 3 && fractions[i] > 0; ++i) {
        readRow(from, 2 * y + i, alphaCutoff);
        addHalvedRow(fractions[i], sums);
      }
      for (Rgba& sum : sums) {
        if (weighted_) sum = withColorScaled(sum, 1 / (sum.a + kLeastWeight));
        from.bytes.empty() ? to.floats.push_back(sum) : to.bytes.push_back(codec_.encode(sum));
      }
    }
    return to;
  }

 private:
  void readRow(const Image& image, int y, std::optional<float> alphaCutoff) {
    const auto first = ptrdiff_t(y) * image.width;
    row_.resize(image.width);
    if (image.bytes.empty()) {
      std::copy_n(image.floats.begin() + first, image.width, row_.begin());
    } else {
      for (int x = 0; x < image.width; ++x) row_[x] = codec_.decode(image.bytes[first + x]);
    }
    if (alphaCutoff) {
      for (Rgba& pixel : row_) pixel.a = pixel.a >= *alphaCutoff ? 1 : 0;
    }
    if (weighted_) {
      for (Rgba& pixel : row_) pixel = withColorScaled(pixel, pixel.a + kLeastWeight);
    }
  }

  void addHalvedRow(float fraction, std::span<Rgba> sums) const {
    const int width = int(row_.size());
    for (int x = 0; x < int(sums.size()); ++x) {
      const std::array fractions = boxWeightsOf(x, width);
      for (int i = 0; i < 3 && fractions[i] > 0; ++i) addScaled(sums[x], row_[2 * x + i], fractions[i] * fraction);
    }
  }

  ByteCodec codec_;
  bool srgb_, weighted_;
  std::vector<Rgba> row_;
};

/// Gives each pixel of `to` the variance within and between the pixels of `from` that it covers.
template <class Pixel, class Read, class Write>
void storeDeviations(const std::vector<Pixel>& from, const Image& whole, std::vector<Pixel>& to, const Image& half,
                     Read read, Write write) {
  const size_t right = whole.width > 1 ? 1 : 0, below = whole.height > 1 ? whole.width : 0;
  for (int y = 0; y < half.height; ++y) {
    const Pixel* first = &from[size_t(2 * y) * whole.width];
    const std::span row = std::span(to).subspan(size_t(y) * half.width, half.width);
    for (size_t x = 0; x < row.size(); ++x) {
      // Red, green, and what alpha lacks.
      const auto at = [&](size_t offset) { return read(first[2 * x + offset]); };
      const Vec3f a = at(0), b = at(right), c = at(below), d = at(below + right);
      const Vec3f sum = a + b + c + d, squares = a * a + b * b + c * c + d * d;
      // A normal leans by twice its colour's change.
      const float variance = squares.x + squares.y - (sum.x * sum.x + sum.y * sum.y) / 4 + squares.z / 4;
      write(row[x], 1 - std::sqrt(std::min(std::max(0.0F, variance), 1.0F)));
    }
  }
}

void storeDeviations(const Image& from, Image& to) {
  if (from.bytes.empty()) {
    return storeDeviations(
        from.floats, from, to.floats, to, [](const Rgba& pixel) { return Vec3f(pixel.r, pixel.g, 1 - pixel.a); },
        [](Rgba& pixel, float alpha) { pixel.a = alpha; });
  }
  storeDeviations(
      from.bytes, from, to.bytes, to,
      [](uint32_t pixel) {
        return Vec3f(Imath::V3i(int(pixel & 0xff), int(pixel >> 8 & 0xff), int(~pixel >> 24))) * (1.0F / 255);
      },
      [](uint32_t& pixel, float alpha) {
        // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is not negative, and lrint would not be vectorized.
        pixel = (pixel & 0xffffff) | uint32_t(int(alpha * 255 + 0.5F)) << 24;
      });
}

std::atomic<int64_t> keptBytes = 0;

int64_t bytesOf(const Image& image) {
  return int64_t(image.bytes.size() * sizeof(uint32_t) + image.floats.size() * sizeof(Rgba));
}

/// From a table, for the values that a 16-bit file has.
float linearOf(float srgb) {
  constexpr int kWhite = 65535;
  static const std::vector<float> table = [] {
    std::vector<float> values(kWhite + 1);
    for (int i = 0; i <= kWhite; ++i) values[i] = float(srgbToLinear(float(i) / kWhite));
    return values;
  }();
  const long level = std::lrint(std::clamp(srgb, 0.0F, 1.0F) * kWhite);
  return float(level) / kWhite == srgb ? table[level] : float(srgbToLinear(srgb));
}

Image inLinearLight(Image image) {
  for (Rgba& pixel : image.floats) {
    for (float* channel : {&pixel.r, &pixel.g, &pixel.b}) *channel = linearOf(*channel);
  }
  image.linear = true;
  return image;
}

}  // namespace

MipMap::MipMap(ImageLoader load, const TexelEncoding& encoding)
    : load_(std::move(load)), asked_(encoding), encoding_(encoding) {
  // Coarse levels serve what is far away, and the rays that gather light.
  constexpr int64_t kAlwaysKept = 512 << 10, kShareOfWhatIsLeft = 4, kShared = kBudgetBytes / 5;
  const Levels levels = build();
  encoding_.srgb &= !levels[0]->bytes.empty();
  width_ = levels[0]->width;
  height_ = levels[0]->height;
  levels_.resize(levels.size());
  finestKept_ = levelCount();

  // Decoding again is slow, so only the end of the budget is shared out.
  const int64_t left = kBudgetBytes - keptBytes;
  const int64_t allowed = std::max({left - kShared, left / kShareOfWhatIsLeft, kAlwaysKept});
  int finest = 0;
  while (bytesOf(*levels[finest]) * 4 / 3 > allowed) ++finest;
  keep(levels, finest);
}

MipMap::~MipMap() {
  for (const auto& image : levels_) keptBytes -= image ? bytesOf(*image) : 0;
}

MipMap::Levels MipMap::build() const {
  Levels levels{load_()};
  TexelEncoding encoding = asked_;
  if (encoding.srgb && levels[0]->bytes.empty()) {
    levels[0] = std::make_shared<const Image>(inLinearLight(*levels[0]));
    encoding.srgb = false;
  }
  Halver halver(encoding);
  while (levels.back()->width > 1 || levels.back()->height > 1) {
    Image half = halver.halve(*levels.back(), levels.size() == 1 ? encoding.alphaCutoff : std::nullopt);
    if (encoding.keepsDeviation) storeDeviations(*levels.back(), half);
    levels.push_back(std::make_shared<const Image>(std::move(half)));
  }
  return levels;
}

void MipMap::keep(const Levels& levels, int finest) const {
  for (int index = finest; index < finestKept(); ++index) {
    levels_[index] = levels[index];
    keptBytes += bytesOf(*levels[index]);
  }
  finestKept_.store(finest, std::memory_order_release);
}

void MipMap::restore(int finest) const {
  const std::scoped_lock lock(restoring_);
  // With a level to spare, since decoding again is slow.
  if (finest < finestKept()) keep(build(), std::max(finest - 1, 0));
}

}  // namespace olema
