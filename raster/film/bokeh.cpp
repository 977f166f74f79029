#include "raster/film/bokeh.h"

#include <climits>
#include <map>

#include "raster/film/lens_point.h"

namespace olema {
namespace {

/// A hit that outshines its pixel's darkest sample by less than this makes no visible grain.
constexpr float kLeastLight = 1;

/// Hits on one bulb that a pinhole sees in one small cell, and whose circles are therefore drawn as one.
struct Disc {
  Vec3f light{0};
  // Summed by weight.
  Vec2d centre{0};
  double shift = 0, weight = 0;
};

Vec3f colorOf(const StoredSample& sample) { return {sample.r, sample.g, sample.b}; }

void addLight(StoredSample& sample, const Vec3f& light) {
  sample = {sample.r + light.x, sample.g + light.y, sample.b + light.z, sample.inverseDepth};
}

class BulbSpreader {
 public:
  BulbSpreader(std::span<const Bulb> bulbs, const RasterSetup& setup, SampleBuffer& samples)
      : setup_(setup), samples_(samples), perLens_(1, setup.projection.lensAspect()) {
    for (const Bulb& bulb : bulbs) {
      if (!bulb.blurred.clippedTo(samples.pixels()).empty()) bulbs_.push_back(&bulb);
    }
  }

  void spread() {
    Rect all;
    for (const Bulb* bulb : bulbs_) all = all.joinedWith(bulb->blurred.clippedTo(samples_.pixels()));
    for (int y = all.y0; y < all.y1; ++y) {
      inRow_.clear();
      for (int index = 0; index < std::ssize(bulbs_); ++index) {
        if (y >= bulbs_[index]->blurred.y0 && y < bulbs_[index]->blurred.y1) inRow_.push_back(index);
      }
      for (int x = all.x0; x < all.x1; ++x) takeHits(x, y);
    }
    for (auto disc = discs_.begin(); disc != discs_.end();) {
      const int index = disc->first[0], shiftCell = disc->first[1];
      const Bulb& bulb = *bulbs_[index];
      plane_ = bulb.blurred.clippedTo(samples_.pixels());
      planeShift_ = (float(shiftCell) + 0.5F) * bulb.cellWidth();
      pixels_.assign(plane_.area(), {});
      for (const auto end = discs_.lower_bound({index, shiftCell + 1, INT_MIN, INT_MIN}); disc != end; ++disc) {
        draw(disc->second, bulb.cellWidth());
      }
      lightSamples();
    }
  }

 private:
  /// A pixel of the plane: the discs of one bulb at one depth.
  struct Pixel {
    Vec3f light{0};
    float clearSamples = 0;  ///< That reach the plane. 0 until they are counted.
    float occluderBlur = 0;  ///< The square of the greatest shift among the others.
  };

  /// Calls `visit(sample, stratum)`.
  template <class Visit>
  void forEachSample(int x, int y, Visit visit) const {
    StoredSample* line = samples_.data() + samples_.indexOf(x, y, 0);
    const int side = samples_.side();
    for (int row = 0; row < side; ++row, line += samples_.lineStride()) {
      for (int column = 0; column < side; ++column) visit(line[column], row * side + column);
    }
  }

  /// In pixels. It rises towards the eye.
  [[nodiscard]] float shiftOf(const StoredSample& sample) const {
    return -setup_.projection.shift(std::max(sample.inverseDepth, 0.0F)) / kSubpixels;
  }

  /// The pixel's darkest colour stands in for what lies behind a hit.
  void takeHits(int x, int y) {
    Vec3f darkest(std::numeric_limits<float>::max());
    forEachSample(x, y, [&](const StoredSample& sample, int /*stratum*/) {
      darkest = {std::min(darkest.x, sample.r), std::min(darkest.y, sample.g), std::min(darkest.z, sample.b)};
    });
    forEachSample(x, y, [&](StoredSample& sample, int stratum) {
      const Vec3f light = colorOf(sample) - darkest;
      if (greatest(light) > kLeastLight && sample.inverseDepth > 0) takeHit(sample, light, x, y, stratum);
    });
  }

  void takeHit(StoredSample& sample, const Vec3f& light, int x, int y, int stratum) {
    const Sample& place = setup_.pattern.at(x, y, stratum);
    const Vec2f seen = Vec2f(float(x), float(y)) + Vec2f(place.x, place.y) / kSubpixels;
    const float shift = shiftOf(sample);
    for (const int index : inRow_) {
      const Bulb& bulb = *bulbs_[index];
      if (!bulb.blurred.has(x, y) || !bulb.depth.contains(1 / sample.inverseDepth)) continue;
      const Vec2f centre = seen + lensPointOf(setup_, bulb, x, y, stratum) * perLens_ * shift;
      if (!bulb.sharp.has(int(std::floor(centre.x)), int(std::floor(centre.y)))) continue;

      const auto cellOf = [&](float pixels) { return int(std::floor(pixels / bulb.cellWidth())); };
      Disc& disc = discs_[{index, cellOf(shift), cellOf(centre.y), cellOf(centre.x)}];
      const double weight = greatest(light);
      disc = {disc.light + light * bulb.spread, disc.centre + Vec2d(centre) * weight, disc.shift + shift * weight,
              disc.weight + weight};
      return addLight(sample, light * -bulb.spread);
    }
  }

  /// `edge` is the width of its soft rim.
  void draw(const Disc& disc, float edge) {
    const Vec2f centre(disc.centre / disc.weight);
    const auto shift = float(disc.shift / disc.weight);
    const float radius = std::max(std::abs(shift), 1.0F);
    const Vec2f toLens = Vec2f(-std::copysign(1 / radius, shift)) / perLens_;
    const int left = int(std::floor(centre.x)), top = int(std::floor(centre.y));
    const Rect under = Rect{left, top, left + 1, top + 1}
                           .grown(int((radius + edge / 2) * std::max(perLens_.y, 1.0F)) + 1)
                           .clippedTo(plane_);
    shares_.clear();
    float total = 0;
    for (int y = under.y0; y < under.y1; ++y) {
      for (int x = under.x0; x < under.x1; ++x) {
        const Vec2f lens = (Vec2f(float(x) + 0.5F, float(y) + 0.5F) - centre) * toLens;
        const float inside = std::min(0.5F - setup_.pattern.aperture().distanceTo(lens) * radius / edge, 1.0F);
        if (inside > 0) total += shares_.emplace_back(&pixelAt(x, y), inside * visibility(x, y, lens)).second;
      }
    }
    const Vec3f light = disc.light / total;
    for (const auto& [pixel, share] : shares_) pixel->light += light * share;
  }

  void lightSamples() {
    for (int y = plane_.y0; y < plane_.y1; ++y) {
      for (int x = plane_.x0; x < plane_.x1; ++x) {
        const Pixel& pixel = pixelAt(x, y);
        if (pixel.clearSamples == 0) continue;
        const Vec3f each = pixel.light / pixel.clearSamples;
        forEachSample(x, y, [&](StoredSample& sample, int /*stratum*/) { addLight(sample, each * clearance(sample)); });
      }
    }
  }

  Pixel& pixelAt(int x, int y) { return pixels_[size_t(y - plane_.y0) * plane_.width() + x - plane_.x0]; }

  /// What is blurred about as much as the bulb hides it from the whole lens or from none, which the hits have counted.
  /// Nothing hides it wholly, so that its light always has somewhere to go.
  [[nodiscard]] float clearance(const StoredSample& sample) const {
    const float nearer = shiftOf(sample) - planeShift_, scale = std::max(std::abs(planeShift_), 1.0F);
    return nearer <= 0.25F * scale ? 1 : std::max(fade(0.6F * scale, 0.25F * scale, nearer), 1e-6F);
  }

  /// Of the plane, through a point of the lens. The more that an occluder is blurred, the more the samples count that
  /// looked through that part.
  float visibility(int x, int y, const Vec2f& lens) {
    constexpr float kMostSelective = 16;
    Pixel& pixel = pixelAt(x, y);
    if (pixel.clearSamples == 0) {
      forEachSample(x, y, [&](const StoredSample& sample, int /*stratum*/) {
        const float clear = clearance(sample);
        pixel.clearSamples += clear;
        if (clear < 1) pixel.occluderBlur = std::max(pixel.occluderBlur, shiftOf(sample) * shiftOf(sample));
      });
    }
    const float mean = pixel.clearSamples / float(samples_.samplesPerPixel());
    if (pixel.occluderBlur == 0 || mean < 1e-3F) return mean;
    float seen = 0, all = 0;
    forEachSample(x, y, [&](const StoredSample& sample, int stratum) {
      const Sample& place = setup_.pattern.at(x, y, stratum);
      const float apart = 1 + std::min(pixel.occluderBlur, kMostSelective) * (Vec2f(place.u, place.v) - lens).length2();
      seen += clearance(sample) / (apart * apart);
      all += 1 / (apart * apart);
    });
    return seen / all;
  }

  const RasterSetup& setup_;
  SampleBuffer& samples_;
  Vec2f perLens_;
  std::vector<const Bulb*> bulbs_;
  std::vector<int> inRow_;  ///< Those of them that touch the row whose hits are being taken.
  /// By bulb and cell, which is an order that does not depend on the region.
  std::map<std::array<int, 4>, Disc> discs_;
  Rect plane_;
  float planeShift_ = 0;
  std::vector<Pixel> pixels_;
  std::vector<std::pair<Pixel*, float>> shares_;
};

}  // namespace

Rect pixelsForBulbs(std::span<const Bulb> bulbs, const Rect& pixels) {
  Rect all = pixels;
  for (const Bulb& bulb : bulbs) {
    if (!bulb.blurred.clippedTo(pixels).empty()) {
      all = all.joinedWith(bulb.blurred.clippedTo(pixels.grown(bulb.reach())));
    }
  }
  return all;
}

void spreadBulbs(std::span<const Bulb> bulbs, const RasterSetup& setup, SampleBuffer& samples) {
  BulbSpreader(bulbs, setup, samples).spread();
}

}  // namespace olema
