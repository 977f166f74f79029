#include "shade/trace/pixels/virtual_image.h"

namespace olema {
namespace {

/// One surface may lean this far, and be this many pixels out of its plane besides.
constexpr float kMostSlope = 0.1F, kThickness = 4;
/// As a shift: how far behind a texel a ray still meets it.
constexpr float kLeastThickness = 0.5F;

Vec2f pixelOf(const VirtualImage::Sample& sample, const DepthMap& probes) {
  const int column = sample.probe % probes.columns, row = sample.probe / probes.columns;
  return (Vec2f(float(column), float(row)) + Vec2f(0.5F)) * probes.spacing;
}

}  // namespace

VirtualImage::VirtualImage(const LightPart& part, const DepthMap& probes, std::span<const Sample> samples,
                           std::vector<bool> isOnObject)
    : part_(part), isOnObject_(std::move(isOnObject)) {
  // So that the work of spreading tiles is bounded.
  constexpr float kLeastTileSide = 8, kMostTilesAway = 6;
  Imath::Box2f pixels;
  float widest = 0;
  for (const Sample& sample : samples) {
    pixels.extendBy(pixelOf(sample, probes));
    widest = std::max({widest, std::abs(sample.shift), std::abs(sample.shift - sample.ownShift)});
  }
  pixels.min -= Vec2f(probes.spacing / 2);
  probes_ = {pixels, probes.spacing};
  tiling_ = {pixels, std::max(kLeastTileSide, widest / kMostTilesAway)};
  fillTexels(probes, samples);
  fillTiles(probes, samples);
}

void VirtualImage::fillTexels(const DepthMap& probes, std::span<const Sample> samples) {
  texels_.resize(size_t(probes_.columns) * probes_.rows);
  next_.resize(texels_.size());
  for (const Sample& sample : samples) {
    int index = probes_.indexOf(pixelOf(sample, probes));
    if (texels_[index].normal != Vec3f(0)) {
      next_.push_back(std::exchange(next_[index], int(texels_.size())));
      index = int(texels_.size());
      texels_.emplace_back();
    }
    const float tolerance = (kThickness + kMostSlope * std::abs(sample.shift - sample.ownShift)) * sample.pixelSize;
    texels_[index] = {sample.surfaces, sample.shift, sample.normal / tolerance,
                      sample.normal.dot(sample.position) / tolerance};
  }
}

void VirtualImage::fillTiles(const DepthMap& probes, std::span<const Sample> samples) {
  // Two blurs look alike unless their radii differ by both of these: in pixels, and as a fraction.
  constexpr float kLeastDifference = 0.4F, kLeastFraction = 0.15F;
  tiles_.resize(size_t(tiling_.columns) * tiling_.rows);
  std::vector<Tile> own(tiles_.size());
  std::vector<float> parallaxes(tiles_.size());
  for (const Sample& sample : samples) {
    const int tile = tiling_.indexOf(pixelOf(sample, probes));
    const float radius = std::abs(sample.shift), ownRadius = std::abs(sample.ownShift);
    own[tile].shifts = hull(own[tile].shifts, {sample.shift, sample.shift});
    own[tile].light.extendBy(sample.surfaces);
    own[tile].isRefocused |= std::abs(radius - ownRadius) > std::max(kLeastDifference, kLeastFraction * ownRadius);
    parallaxes[tile] = std::max(parallaxes[tile], std::abs(sample.shift - sample.ownShift));
  }
  for (int tile = 0; tile < int(tiles_.size()); ++tile) {
    if (!own[tile].light.isEmpty()) spread(tile, own[tile], parallaxes[tile]);
  }
}

void VirtualImage::spread(int tile, const Tile& own, float parallax) {
  const int x = tile % tiling_.columns, y = tile / tiling_.columns;
  const auto forEachWithin = [&](float pixels, const auto& visit) {
    const int reach = int(pixels * tiling_.perPixel) + 1;
    const Rect around = Rect{x, y, x + 1, y + 1}.grown(reach).clippedTo({0, 0, tiling_.columns, tiling_.rows});
    for (int row = around.y0; row < around.y1; ++row) {
      for (int column = around.x0; column < around.x1; ++column) visit(tiles_[row * tiling_.columns + column]);
    }
  };
  for (const float shift : {own.shifts.low, own.shifts.high}) {
    forEachWithin(std::abs(shift), [&](Tile& other) { other.shifts = hull(other.shifts, {shift, shift}); });
  }
  forEachWithin(parallax, [&](Tile& other) {
    other.light.extendBy(own.light);
    other.isRefocused |= own.isRefocused;
  });
}

bool VirtualImage::Texel::isOn(const Sight& sight) const {
  const float cosine = normal.dot(sight.normal);
  return cosine * cosine > (1 - kMostSlope * kMostSlope) * normal.length2() &&
         std::abs(normal.dot(sight.position) - offset) < 1;
}

inline const VirtualImage::Texel* VirtualImage::find(const Sight& sight, float shift) const {
  int index = texelAt(sight, shift);
  while (!texels_[index].isOn(sight)) {
    index = next_[index];
    if (index == 0) return nullptr;
  }
  return &texels_[index];
}

// Steps along the ray from the nearest depth to the farthest, about a pixel at a time.
const VirtualImage::Texel* VirtualImage::march(const Sight& sight, Interval shifts) const {
  constexpr float kMostSteps = 24;
  if (shifts.low > shifts.high) return nullptr;
  const int steps = int(std::min(std::sqrt(sight.lens.length2()) * shifts.width() + 1, kMostSteps));
  const float step = shifts.width() / float(steps), thickness = std::max(step, kLeastThickness);
  // If the ray goes behind something, the background beside that stands in for what it hides.
  const Texel* background = nullptr;
  for (int i = 0; i < steps; ++i) {
    const float reached = shifts.low + (float(i) + 0.5F) * step;
    const Texel* texel = find(sight, reached);
    // A gap in the surface may hide the very thing that the ray meets.
    if (texel == nullptr && background == nullptr && steps > 1) return nullptr;
    if (texel != nullptr && std::abs(texel->shift - reached) <= thickness) {
      if (steps > 1) texel = find(sight, texel->shift);
      if (texel != nullptr && std::abs(texel->shift - reached) <= 2 * thickness) return texel;
    }
    if (texel != nullptr && texel->shift > reached) background = texel;
  }
  if (background != nullptr) return background;
  // Or else what other points of the lens see, as past a joint in the floor or the rim of a mirror.
  for (const float scale : {0.8F, 1.2F, 0.5F, -1.0F}) {
    const Texel* texel = find(sight, scale * shifts.high);
    if (texel != nullptr && texel->shift >= shifts.low - thickness) return texel;
  }
  return nullptr;
}

// In short loops, so that the waits for memory overlap.
void VirtualImage::lookUp(std::span<const Sight> sights, const Vec3f** lights) const {
  std::array<Interval, kSightsAtOnce> shifts;
  std::array<const Texel*, kSightsAtOnce> texels;
  for (size_t i = 0; i < sights.size(); ++i) shifts[i] = tiles_[tiling_.indexOf(sights[i].pixel)].shifts;
  for (size_t i = 0; i < sights.size(); ++i) {
    texels[i] = &texels_[texelAt(sights[i], (shifts[i].low + shifts[i].high) / 2)];
    __builtin_prefetch(texels[i]);
  }
  for (size_t i = 0; i < sights.size(); ++i) {
    // Most rays have only one depth to meet.
    const float width = shifts[i].width();
    const bool isFound = sights[i].lens.length2() * width * width < 1 &&
                         texels[i]->shift > shifts[i].low - kLeastThickness && texels[i]->isOn(sights[i]);
    const Texel* texel = isFound ? texels[i] : march(sights[i], shifts[i]);
    lights[i] = texel != nullptr ? &texel->light : nullptr;
  }
}

}  // namespace olema
