#include "app/render/ray_placing.h"

namespace olema {
namespace {

/// An even number of steps, so that mid-shutter is a key.
std::vector<Affine> placingsOf(const Object& object, const Instance& instance) {
  constexpr size_t kMostSteps = 128;  // Embree's.
  if (instance.placings().empty() || !object.objectToWorld.moves()) return {instance.toWorld()};
  const Camera& camera = instance.shot().camera;
  const Mat4d fromEye = Mat4d().setTranslation(-camera.eye());
  const size_t steps = std::min(instance.placings().size() / 2 * 2, kMostSteps);
  std::vector<Affine> placings;
  for (size_t key = 0; key <= steps; ++key) {
    placings.emplace_back(object.objectToWorld.at(camera.timeAt(double(key) / double(steps))) * fromEye);
  }
  if (std::ranges::count(placings, placings.front()) == std::ssize(placings)) placings.resize(1);
  return placings;
}

/// Glass that rests on a floor has a face in the floor's plane, and rounding would choose which of them a ray meets.
/// So its proxy is made a fortieth of a pixel or so larger, and the floor shows, as it does among coincident faces.
void swellGlass(const Instance& instance, std::vector<Affine>& placings) {
  constexpr float kPerDistance = 2e-5F, kMostGrowth = 0.01F;
  const Box3f& box = instance.surface().box(0);
  for (Affine& placing : placings) {
    const Vec3f centre = placing(box.center());
    const float margin = kPerDistance * lengthOf(centre);
    for (const auto& [axis, size] :
         {std::pair(&placing.x, box.size().x), {&placing.y, box.size().y}, {&placing.z, box.size().z}}) {
      *axis *= 1 + std::min(2 * margin / (size * lengthOf(*axis) + 1e-30F), kMostGrowth);
    }
    placing.origin += centre - placing(box.center());
  }
}

/// In a very narrow view the usual clearance would span pixels, and move shadows.
float clearanceOf(const Instance& instance) {
  constexpr float kMostPixels = 0.1F, kLeast = 3e-6F;
  const Vec3f centre = instance.box().center();
  const float pixel = instance.shot().distanceOf(instance.toRaster()(centre)) / instance.shot().projection.focal();
  return std::max(kLeast, std::min(kUsualClearance, kMostPixels * pixel / lengthOf(instance.toWorld()(centre))));
}

Rect pixelsUnderBox(const Instance& instance, const Rect& frame) {
  const Rect pixels = instance.shot().projection.bound(instance.toRaster()(instance.box())).pixels.clippedTo(frame);
  return pixels.empty() ? Rect{} : pixels;
}

}  // namespace

RayObject placeForRays(const Object& object, const Instance& instance, const Shader& shader, const Rect& frame) {
  RayObject placed{.shape = nullptr,
                   .placings = placingsOf(object, instance),
                   .shader = &shader,
                   // Of a curve, only the half that faces the eye is drawn.
                   .doubleSided = instance.doubleSided() && instance.facing() == nullptr,
                   .mirrored = instance.mirrored(),
                   .window = pixelsUnderBox(instance, frame),
                   .isFollowed = instance.shadingTimesOfOthers() > 1,
                   .hasSlicesInPlace = instance.isShadedInPlace() && instance.shadingTimes() > 1,
                   .clearancePerDistance = clearanceOf(instance)};
  if (shader.material().layers().glass && !shader.isPane()) swellGlass(instance, placed.placings);
  return placed;
}

}  // namespace olema
