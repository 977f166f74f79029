#include "app/report/compare/reference.h"

#include "app/library/engine.h"

namespace olema {

Reference renderReference(Scene scene, int samples, bool supersampled) {
  constexpr int kTimesAsMany = 16, kFewest = 256, kMost = 1024;
  scene.image.samples = std::clamp(samples * kTimesAsMany, kFewest, kMost);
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
    engine.render(scene, half);
    return half;
  };
  const Picture first = renderHalf(1), second = renderHalf(2);
  // The halves' errors are independent, so their difference has twice the error of their mean.
  return {average(first, second), 2 * scene.image.samples, rootMeanSquareError(first, second) / 2, supersampled};
}

}  // namespace olema
