// Renders a scene into memory.
#pragma once

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "app/render/renderer.h"
#include "tests/support/cages.h"
#include "tests/support/stage.h"

namespace olema {

struct Rendering : ImageSink {
  explicit Rendering(const Scene& scene, const RenderTuning& tuning = {}, int threads = 1,
                     const RenderControl& control = {})
      : window(scene.image.dataWindow()), pixels(window.area(), {-1, -1, -1, -1}) {
    const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, threads);
    tbb::task_arena(threads).execute([&] { stats = Renderer(tuning).render(scene, *this, control); });
  }

  void write(const Rect& rect, std::span<const Rgba> from) override {
    for (int y = rect.y0; y < rect.y1; ++y) {
      std::copy_n(&from[(y - rect.y0) * rect.width()], rect.width(), &at(rect.x0, y));
    }
  }

  Rgba& at(int x, int y) { return pixels[(y - window.y0) * window.width() + x - window.x0]; }

  [[nodiscard]] double meanAlpha() const {
    double sum = 0;
    for (const Rgba& pixel : pixels) sum += pixel.a;
    return sum / double(pixels.size());
  }

  Rect window;
  std::vector<Rgba> pixels;
  FrameStats stats;
};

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
