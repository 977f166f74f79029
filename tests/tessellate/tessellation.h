// Splits and dices a whole object, with no renderer.
#pragma once

#include <bit>

#include "shade/shader.h"
#include "tessellate/dice/dicer.h"
#include "tessellate/split/extent.h"
#include "tessellate/split/splitter.h"

namespace olema {

/// Of a scene's first object. The scene must outlive it.
class Tessellation {
 public:
  explicit Tessellation(const Scene& scene)
      : projection_(scene.camera, scene.image.width, scene.image.height),
        shot_{scene.camera, projection_, scene.render},
        shader_(*scene.objects[0].material, {}, std::make_shared<LightRig>()),
        instance_(scene.objects[0], SurfaceCache().geometryOf(scene.objects[0], onThisThread),
                  {shader_.material().displacement(), shader_.hasFineDetail()}, shot_, onThisThread) {}

  [[nodiscard]] const Instance& instance() const { return instance_; }

  template <class Visit>
  void forEachBatch(Visit visit) {
    const Instance* const instances = &instance_;
    splitter_->start({&instances, 1}, [](const ScreenBound&) { return false; });
    splitter_->add(0, Extent(instance_, 0).onScreen());
    for (Batch batch; splitter_->next(batch);) visit(batch);
  }

  const Grid& dice(std::span<const Patch> patches) {
    dicer_->dice(instance_, patches, *grid_);
    return *grid_;
  }
  Dicer& dicer() { return *dicer_; }

  /// Calls `visit` with the corners of each quad, in raster space at one key.
  template <class Visit>
  void forEachQuad(int key, Visit visit) {
    forEachBatch([&](const Batch& batch) {
      const Grid& grid = dice(batch.patches);
      const auto at = [&](int i) { return Vec3f(grid.keys[key][0][i], grid.keys[key][1][i], grid.keys[key][2][i]); };
      for (const QuadRun& run : grid.runs) {
        for (unsigned lanes = run.lanes; lanes != 0; lanes &= lanes - 1) {
          const int a = run.first + std::countr_zero(lanes);
          visit(std::array{at(a), at(a + run.across), at(a + run.diagonal), at(a + run.down)});
        }
      }
    });
  }

  int quadCount() {
    int count = 0;
    forEachBatch([&](const Batch& batch) { count += dice(batch.patches).quadCount; });
    return count;
  }

 private:
  Projection projection_;
  Shot shot_;
  Shader shader_;
  Instance instance_;
  std::unique_ptr<Splitter> splitter_ = std::make_unique<Splitter>();
  std::unique_ptr<Dicer> dicer_ = std::make_unique<Dicer>();
  std::unique_ptr<Grid> grid_ = std::make_unique<Grid>();
};

}  // namespace olema
