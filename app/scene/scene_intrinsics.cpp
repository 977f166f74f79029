#include "app/scene/scene_intrinsics.h"

#include <fmt/core.h>

#include "app/scene/scene_settings.h"
#include "app/scene/yaml/yaml_override.h"

namespace olema {
namespace {

constexpr Range kFocalPixels{0.01, 1e8};
constexpr Range kCentrePixels{-1e6, 1e6};

Vec2d scaleTo(const ImageSettings& image, const std::optional<Vec2d>& resolution) {
  return resolution ? Vec2d(image.width, image.height) / *resolution : Vec2d(1);
}

}  // namespace

AnimatedIntrinsics AnimatedIntrinsics::read(Field intrinsics) {
  intrinsics.allowKeys({"fx", "fy", "cx", "cy", "resolution"});
  const Animated<double> fx = readAnimatedNumber(intrinsics.required("fx"), kFocalPixels, 1);
  return {fx, readAnimatedNumberIfGiven(intrinsics["fy"], kFocalPixels).value_or(fx),
          readAnimatedNumberIfGiven(intrinsics["cx"], kCentrePixels),
          readAnimatedNumberIfGiven(intrinsics["cy"], kCentrePixels),
          intrinsics["resolution"].readIfGiven([](Field size) { return Vec2d(readResolution(size)); })};
}

Vec2d AnimatedIntrinsics::focal(int frame, double time, const ImageSettings& image) const {
  return Vec2d(fx.at(frame, time), fy.at(frame, time)) * scaleTo(image, resolution);
}

Vec2d AnimatedIntrinsics::principalPoint(int frame, double time, const ImageSettings& image) const {
  const Vec2d scale = scaleTo(image, resolution);
  return {cx ? cx->at(frame, time) * scale.x : image.width / 2.0,
          cy ? cy->at(frame, time) * scale.y : image.height / 2.0};
}

void AnimatedIntrinsics::addTo(Changes& changes) const {
  fx.addTo(changes);
  fy.addTo(changes);
  if (cx) cx->addTo(changes);
  if (cy) cy->addTo(changes);
}

const YamlNode& withIntrinsicsFor(YamlTree& tree, const YamlNode& root, Field before) {
  const Field intrinsics = Field(&root)["camera"]["intrinsics"];
  if (!intrinsics.isMap() || intrinsics["resolution"]) return root;
  const Imath::V2i size = readResolution(before["image"]["resolution"]);
  return withOverride(tree, root,
                      {"camera.intrinsics.resolution", fmt::format("[{}, {}]", size.x, size.y), "--resolution"});
}

}  // namespace olema
