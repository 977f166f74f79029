// Splitting and dicing, for each quad that they make.
#include "tests/benchmarks/every_target.h"
#include "tests/support/cages.h"
#include "tests/support/stage.h"
#include "tests/tessellate/tessellation.h"

namespace olema {
namespace {

/// A wavy sheet, 400 pixels square.
Scene sheetScene(int faces, Subdivision scheme, const MaterialValue& displacement) {
  Scene scene = emptyStage(400, 400);
  const std::shared_ptr<Mesh> sheet = sheetMesh(faces);
  for (Vec3f& position : sheet->rest.positions) {
    position = Vec3f(position.x, position.y, std::sin(9 * position.x) / 50) * 10;
  }
  const std::shared_ptr<Material> material = glowing();
  material->displacement = displacement;
  scene.objects = {objectOf(sheet, scheme, material)};
  return scene;
}

bool addCases(const std::string& name, int faces, Subdivision scheme, const MaterialValue& displacement = 0.0F) {
  benchmarkOnEveryTarget("split/" + name, [=](benchmark::State& state) {
    const Scene scene = sheetScene(faces, scheme, displacement);
    Tessellation tessellation(scene);
    reportTimeEach(state, "quad", tessellation.quadCount());
    for ([[maybe_unused]] auto iteration : state) tessellation.forEachBatch([](const Batch&) {});
  });
  return benchmarkOnEveryTarget("dice/" + name, [=](benchmark::State& state) {
    const Scene scene = sheetScene(faces, scheme, displacement);
    Tessellation tessellation(scene);
    reportTimeEach(state, "quad", tessellation.quadCount());
    std::vector<Batch> batches;
    tessellation.forEachBatch([&](const Batch& batch) { batches.push_back(batch); });
    for ([[maybe_unused]] auto iteration : state) {
      for (const Batch& batch : batches) benchmark::DoNotOptimize(tessellation.dice(batch.patches).bound);
    }
  });
}

[[maybe_unused]] const bool kAdded =
    addCases("large_faces", 8, Subdivision::kCatmullClark) &&
    addCases("small_faces", 100, Subdivision::kCatmullClark) &&
    addCases("displaced", 8, Subdivision::kCatmullClark, expression("0.1 * sin(3 * Po.x) * cos(2 * Po.y)")) &&
    addCases("pixel_polygons", 400, Subdivision::kNone);

}  // namespace
}  // namespace olema
