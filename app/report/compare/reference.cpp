#include "app/report/compare/reference.h"
#include <utility>

#include "app/library/engine.h"

namespace olema {

int referenceSamplesFor(int samples) {
  constexpr int kTimesAsMany = 16, kFewest = 256, kMost = 1024;
  return 2 * std::clamp(samples * kTimesAsMany, kFewest, kMost);
}

Reference renderReference(Scene scene, int samples, bool supersampled, const std::function<void(double)>& advance) {
  scene.image.samples = referenceSamplesFor(samples) / 2;
  scene.render.rasterizer = "interval";
  scene.render.interpolation = RenderSettings::Interpolation::kSmooth;
  scene.render.blurCoarsening = 0;
  scene.render.motionSteps.reset();
  scene.render.shading = supersampled ? RenderSettings::Shading::kSupersample : RenderSettings::Shading::kVertex;
  scene.render.antialiasing = RenderSettings::Antialiasing::kUniform;

  Engine engine(Engine::kCallersThreads);
  const auto renderHalf = [&](uint32_t patternVariant) {
    Picture half(scene.image.dataWindow());
    scene.render.patternVariant = patternVariant;
    double done = 0;
    engine.render(scene, half, {[&](double now) { advance((now - std::exchange(done, now)) / 2); }});
    return half;
  };
  const Picture first = renderHalf(1), second = renderHalf(2);
  // The halves' errors are independent, so their difference has twice the error of their mean.
  return {average(first, second), 2 * scene.image.samples, rootMeanSquareError(first, second) / 2, supersampled};
}

}  // namespace olema
