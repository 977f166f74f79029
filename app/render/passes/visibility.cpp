#include "app/render/passes/visibility.h"

namespace olema {
namespace {

// In pixels: how far behind a surface a point must lie to be hidden by it. Its own is diced anew in each frame, and
// so may pass a little before it.
constexpr float kBehindAnother = 1.0F / 16, kBehindItsOwn = 0.25F, kBehindItsOwnIfRough = 1;
/// How far past a point its remeshed surface is looked for, along a ray that may graze it.
constexpr float kBeforeRemeshed = 16;

/// The change of inverse depth over a pixel's width of depth.
float onePixelDeepAt(float inverseDepth, const Projection& projection) {
  return inverseDepth > 0 ? inverseDepth * inverseDepth * projection.divisorAt(1 / inverseDepth) / projection.focal()
                          : 0;
}

bool isInView(const NeighbourFrame& other, const Landing& landing) {
  if (!landing.sighting.inFront || !landing.isDrawnAlike) return false;
  const Projection& projection = other.prepared().setup().projection;
  const ImageSettings& image = other.prepared().scene().image;
  const Vec2f pixel = other.pixelOf(landing.sighting);
  const float inverseDepth = landing.sighting.inverseDepth;
  const bool inFrame = pixel.x >= 0 && pixel.y >= 0 && pixel.x < float(image.width) && pixel.y < float(image.height);
  const bool clipped =
      inverseDepth > 1 / projection.nearClip() || (inverseDepth > 0 && inverseDepth < 1 / projection.farClip());
  return inFrame && !clipped;
}

/// In pixels, at right angles to the triangle that was hit: along the ray, a grazing surface would hide itself.
double distanceBehind(const Grid& grid, const CentreHit& hit, float inverseDepth, const Projection& projection) {
  const Vec3d a(pointOf(grid.keys[0], hit.a)), m(pointOf(grid.keys[0], hit.m)), c(pointOf(grid.keys[0], hit.c));
  const Vec3d normal = (m - a).cross(c - a);
  const double slope = std::hypot(normal.x, normal.y) / normal.dot(a) * kSubpixels;
  return (hit.inverseDepth - inverseDepth) / std::hypot(slope, onePixelDeepAt(inverseDepth, projection));
}

float leastDistanceBehindItself(const Instance& instance) {
  if (instance.isSeamless() && instance.facing() == nullptr) return kBehindItsOwn;
  const bool isRough = instance.displacement() != nullptr || instance.facing() != nullptr;
  return (isRough ? kBehindItsOwnIfRough : kBehindItsOwn) * std::max(instance.rate().sharp, 1.0F);
}

}  // namespace

void VisibilityTest::run(const NeighbourFrame& other, std::span<const Landing> landings, std::span<float> visible) {
  const PreparedFrame& frame = other.prepared();
  const Projection& projection = frame.setup().projection;
  points_.clear();
  landingOf_.clear();
  for (size_t i = 0; i < landings.size(); ++i) {
    visible[i] = 0;
    if (!isInView(other, landings[i])) continue;
    // A remeshed surface may have left the point behind, and so must be found there.
    const bool isInDoubt =
        landings[i].instance != SurfaceBuffer::kNothing && other.isRemeshedHere(landings[i].instance);
    visible[i] = isInDoubt ? 0 : 1;
    const auto& [place, inverseDepth, inFront] = landings[i].sighting;
    const float margin = isInDoubt ? -kBeforeRemeshed : kBehindAnother;
    points_.push_back({place, inverseDepth + margin * onePixelDeepAt(inverseDepth, projection)});
    landingOf_.push_back(int(i));
  }

  isHidden_.assign(points_.size(), false);
  drawing_.draw(frame, points_, [&](const Batch& batch, const Grid& grid, auto hits, IrregularZ& depths) {
    for (const CentreHit& hit : hits) {
      if (isHidden_[hit.pixel]) continue;
      const Landing& landing = landings[landingOf_[hit.pixel]];
      if (landing.instance != SurfaceBuffer::kNothing) {
        const bool isItsOwn = other.hasBecome(landing.instance, batch.instance);
        const float least = isItsOwn ? leastDistanceBehindItself(*frame.instances()[batch.instance]) : kBehindAnother;
        const double behind = distanceBehind(grid, hit, landing.sighting.inverseDepth, projection);
        if (isItsOwn && std::abs(behind) <= least) visible[landingOf_[hit.pixel]] = 1;
        if (!(behind > least)) continue;
      }
      isHidden_[hit.pixel] = true;
      visible[landingOf_[hit.pixel]] = 0;
      depths.setInverseDepth(hit.pixel, std::numeric_limits<float>::infinity());
    }
  });
}

}  // namespace olema
