// Renders a scene into memory.
#pragma once

#include <tbb/global_control.h>

#include "app/library/engine.h"
#include "tests/support/cages.h"
#include "tests/support/stage.h"

namespace olema {

struct Rendering : FrameImage {
  explicit Rendering(const Scene& scene, const RenderTuning& tuning = {}, int threads = 1,
                     const RenderControl& control = {})
      : FrameImage(scene.image) {
    std::ranges::fill(pixels, Rgba{-1, -1, -1, -1});
    const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, threads);
    stats = Engine(threads, tuning).render(scene, *this, control);
  }

  /// Counts through the channels of all the scene's passes.
  [[nodiscard]] float channel(int plane, int x, int y) const { return planes[plane][indexOf(x, y)]; }
  Rgba& at(int x, int y) { return pixels[(y - window.y0) * window.width() + x - window.x0]; }

  [[nodiscard]] double meanAlpha() const {
    double sum = 0;
    for (const Rgba& pixel : pixels) sum += pixel.a;
    return sum / double(pixels.size());
  }
};

/// Of red.
inline double meanOver(Rendering picture, const Rect& pixels) {
  double sum = 0;
  for (int y = pixels.y0; y < pixels.y1; ++y) {
    for (int x = pixels.x0; x < pixels.x1; ++x) sum += picture.at(x, y).r;
  }
  return sum / double(pixels.area());
}

inline Rendering renderedOn(const std::string& target, const Scene& scene) {
  useSimdTarget(target);
  Rendering rendering(scene);
  useSimdTarget(availableSimdTargets().front());
  return rendering;
}

inline Scene sceneFrom(const std::string& yaml, const std::vector<SceneOverride>& overrides = {}, int frame = 1) {
  return Engine(1).open(SceneSource::fromText(yaml), {.overrides = overrides})->at(frame);
}

/// A rectangle that faces +Z.
inline Object cardAt(float x0, float y0, float x1, float y1, double z,
                     std::shared_ptr<const Material> material = glowing()) {
  Object card = objectOf(cardMesh(x0, y0, x1, y1), Subdivision::kNone, std::move(material));
  card.objectToWorld = translation({0, 0, z});
  return card;
}

inline std::shared_ptr<Material> whiteMatte() {
  return std::make_shared<Material>(Material{.baseColor = 1, .specular = 0});
}

inline Object ballOf(std::shared_ptr<const Material> material) {
  return objectOf(nullptr, Subdivision::kNone, std::move(material));
}

/// Lit, overlapping objects of every kind, some moving and some not, through a lens.
inline Scene busyScene() {
  Scene scene = emptyStage(96, 64);
  scene.image.samples = 4;
  scene.image.filter = PixelFilter::ofType(PixelFilter::Type::kGaussian);
  scene.camera.apertureRadius = 0.2;
  scene.lights = {Light{.power = Vec3f(3), .direction = Vec3d(-1, -1, -1).normalized()}};
  const auto plain = std::make_shared<Material>(), bumpy = std::make_shared<Material>();
  bumpy->displacement = expression("0.2 * noise(Po * 3)");
  bumpy->baseColor = expression("[uv, 0.5]");
  Random random(1);
  for (int i = 0; i < 12; ++i) {
    const Subdivision scheme = i % 3 ? Subdivision::kCatmullClark : Subdivision::kNone;
    Object& object = scene.objects.emplace_back(objectOf(randomClosedCage(i, 3), scheme, i % 2 ? bumpy : plain));
    const Vec3d at{random.between(-2, 2), random.between(-1, 1), 1 - 0.5 * i};
    object.objectToWorld = i % 4 ? translation(at) : spinning({0, 1, 1}, 30, translation(at));
  }
  scene.objects.push_back(objectOf(cardMesh(-2, -1, 0, 1), Subdivision::kNone, plain));
  return scene;
}

}  // namespace olema
