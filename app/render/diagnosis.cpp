#include "app/render/diagnosis.h"

#include <fmt/format.h>

#include <map>

namespace olema {
namespace {

/// In pixels. What is smaller covers so little that it may as well be absent.
constexpr float kSpeck = 0.1F;

bool isSpeck(const Instance& instance) {
  return instance.displacement() == nullptr && instance.pixelsAcross(instance.box()) < kSpeck;
}

/// Splits until one patch is found in the picture, and dices none.
bool mayShowAnything(const PreparedFrame& frame) {
  const Rect window = frame.scene().image.dataWindow();
  Splitter splitter;
  frame.startSplitting(splitter, window,
                       [&](const ScreenBound& bound) { return bound.pixels.clippedTo(window).empty(); });
  for (Batch batch; splitter.next(batch);) {
    if (!isSpeck(*frame.instances()[batch.instance])) return true;
  }
  return false;
}

/// For an object that is known not to show.
std::string_view whereabouts(size_t object, const PreparedFrame& frame) {
  const Instance* instance = frame.instances()[object];
  if (isShrunkToNothing(frame.scene().objects[object])) return "far smaller than a pixel";
  if (instance == nullptr) return "fully transparent, or without faces";
  const Projection& projection = frame.setup().projection;
  const Box3f box = instance->toRaster()(instance->box());
  if (box.max.z <= projection.setBack()) return "behind the camera";
  if (box.max.z < projection.nearClip()) return "nearer than camera.clip allows";
  if (box.min.z > projection.farClip()) return "farther than camera.clip allows";
  if (isSpeck(*instance)) return "far smaller than a pixel";
  if (!projection.bound(box).pixels.clippedTo(frame.scene().image.dataWindow()).empty()) {
    return instance->doubleSided() ? "out of view, edge on, cut away or blurred away"
                                   : "out of view, or one-sided and facing away";
  }
  return frame.scene().image.crop ? "outside image.crop" : "outside the camera's view";
}

std::string whyEmpty(const PreparedFrame& frame) {
  const std::vector<Object>& objects = frame.scene().objects;
  if (objects.empty()) return "the scene has no objects";
  std::map<std::string_view, std::vector<size_t>> byPlace;
  for (size_t i = 0; i < objects.size(); ++i) byPlace[whereabouts(i, frame)].push_back(i);
  std::vector<std::string> reasons;
  for (const auto& [place, there] : byPlace) {
    const std::string verb = there.size() == 1 ? "is" : fmt::format("and {} more are", there.size() - 1);
    reasons.push_back(fmt::format("object '{}' {} {}", objects[there.front()].name, verb, place));
  }
  return fmt::format("nothing is in view; {}", fmt::join(reasons, "; "));
}

bool glows(const Object& object) {
  return !object.material->emission.isConstant() || object.material->emission.constant != Vec3f(0);
}

bool shines(const Light& light) { return light.power != Vec3f(0); }

}  // namespace

void WatchedSink::write(const RegionPixels& region) {
  if (!coverage_ || !light_) {
    constexpr int kCoveredPerStray = 100;
    const auto covered = std::ranges::count_if(region.colors, [](const Rgba& pixel) { return pixel.a > 0; });
    // A glint counts for as many pixels as it could fill with white.
    double lit = 0;
    for (const Rgba& pixel : region.colors) {
      const float grey = (pixel.r + pixel.g + pixel.b) / 3;
      if (grey > 0) lit += std::max(grey, 1.0F);
    }
    if (covered > 0) coverage_ = true;
    if (lit * kCoveredPerStray > double(covered)) light_ = true;
  }
  sink_.write(region);
}

std::optional<std::string> diagnose(const PreparedFrame& frame, std::optional<PictureContent> content) {
  const Scene& scene = frame.scene();
  if (scene.objects.empty() && scene.hasBackdrop()) return std::nullopt;
  if (!(content ? content->coverage : mayShowAnything(frame))) return "the picture is empty: " + whyEmpty(frame);
  if (const auto& distortion = frame.setup().projection.warp().distortion(); distortion && distortion->foldsInView()) {
    return "camera.distortion folds back before the picture's corners, so it is continued in proportion from where it "
           "would fold";
  }
  if (std::ranges::any_of(scene.objects, glows)) return std::nullopt;
  if (scene.lights.empty()) {
    return "the objects are black: there are no lights, and no emission; add lights: [{type: distant, intensity: 3}]";
  }
  if (std::ranges::none_of(scene.lights, shines)) {
    return "the objects are black: every light has an intensity or a color of 0, and there is no emission";
  }
  if (!content || content->light) return std::nullopt;
  return "the picture is black: next to no light reaches what is in view; "
         "the lights may be behind it or blocked, or the camera inside an object";
}

}  // namespace olema
