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
  explicit Halver(const TexelEncoding& encoding) : codec_(encoding.srgb), weighted_(encoding.weighted) {}

  Image halve(const Image& from, std::optional<float> alphaCutoff) {
    Image to{std::max(from.width / 2, 1), std::max(from.height / 2, 1), {}, {}, from.linear};
    const size_t area = size_t(to.width) * to.height;
    if (!from.bytes.empty() && from.width % 2 == 0 && from.height % 2 == 0 && !weighted_ && !alphaCutoff) {
      to.bytes.resize(area);
      for (int y = 0; y < to.height; ++y) {
        const uint32_t *above = &from.bytes[size_t(2 * y) * from.width], *below = above + from.width;
        uint32_t* row = &to.bytes[size_t(y) * to.width];
        for (int x = 0; x < from.width; x += 2) {
          row[x / 2] = codec_.average(above[x], above[x + 1], below[x], below[x + 1]);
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
  bool weighted_;
  std::vector<Rgba> row_;
};

/// Gives each pixel of `to` the variance within and between the pixels of `from` that it covers.
void storeDeviations(const Image& from, Image& to) {
  for (int y = 0; y < to.height; ++y) {
    for (int x = 0; x < to.width; ++x) {
      Vec2f sum(0);
      float squares = 0;
      for (int corner = 0; corner < 4; ++corner) {
        const Rgba pixel =
            rawPixel(from, std::min(2 * x + corner % 2, from.width - 1), std::min(2 * y + corner / 2, from.height - 1));
        const Vec2f lean(2 * pixel.r - 1, 2 * pixel.g - 1);
        sum += lean;
        squares += lean.length2() + (1 - pixel.a) * (1 - pixel.a);
      }
      const float variance = squares / 4 - sum.length2() / 16;
      const float alpha = variance > 0 ? 1 - std::sqrt(std::min(variance, 1.0F)) : 1;
      const size_t index = size_t(y) * to.width + x;
      if (to.bytes.empty()) {
        to.floats[index].a = alpha;
      } else {
        to.bytes[index] = (to.bytes[index] & 0xffffff) | uint32_t(std::lrint(alpha * 255)) << 24;
      }
    }
  }
}

Image inLinearLight(Image image) {
  for (Rgba& pixel : image.floats) {
    for (float* channel : {&pixel.r, &pixel.g, &pixel.b}) *channel = float(srgbToLinear(*channel));
  }
  image.linear = true;
  return image;
}

}  // namespace

MipMap::MipMap(std::shared_ptr<const Image> image, const TexelEncoding& encoding) : encoding_(encoding) {
  if (encoding_.srgb && image->bytes.empty()) {
    image = std::make_shared<const Image>(inLinearLight(*image));
    encoding_.srgb = false;
  }
  levels_.push_back(std::move(image));
  Halver halver(encoding_);
  while (levels_.back()->width > 1 || levels_.back()->height > 1) {
    const std::optional<float> cutoff = levels_.size() == 1 ? encoding_.alphaCutoff : std::nullopt;
    Image half = halver.halve(*levels_.back(), cutoff);
    if (encoding_.keepsDeviation) storeDeviations(*levels_.back(), half);
    levels_.push_back(std::make_shared<const Image>(std::move(half)));
  }
}

}  // namespace olema
