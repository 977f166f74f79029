// Triangles that were cut from quads are diced as those quads, where that cannot be seen.
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

/// A sheet of triangles whose colour is their uvs. Each vertex's u is off by up to `slide`.
Scene triangleSheetOf(float slide, float repeatsOfV = 1) {
  const std::shared_ptr<Mesh> quads = sheetMesh(6);
  Polygons triangles;
  for (size_t first = 0; first < quads->cornerVertices.size(); first += 4) {
    const int* corners = &quads->cornerVertices[first];
    triangles.push_back({corners[0], corners[1], corners[2]});
    triangles.push_back({corners[0], corners[2], corners[3]});
  }
  const std::shared_ptr<Mesh> mesh = meshOf(quads->rest.positions, triangles);
  Random random(3);
  for (const Vec3f& position : mesh->rest.positions) {
    mesh->uvs.emplace_back(position.x + 2 + random.between(-slide, slide), (position.y + 2) * repeatsOfV);
  }
  mesh->cornerUvs = mesh->cornerVertices;
  Scene scene = emptyStage(96, 96);
  scene.image.passes = {Pass::kPosition, Pass::kUv};
  const auto material = std::make_shared<Material>(Material{.baseColor = expression("[uv / 4, noise(P)]")});
  scene.objects = {objectOf(mesh, Subdivision::kNone, material)};
  return scene;
}

/// The u that the triangles themselves give a point of the sheet.
float uOfTriangles(const Mesh& mesh, float x, float y) {
  const float across = (x + 1) * 3, up = (y + 1) * 3;
  const int column = std::clamp(int(across), 0, 5), row = std::clamp(int(up), 0, 5);
  const auto u = [&](int right, int above) { return mesh.uvs[(row + above) * 7 + column + right].x; };
  const float s = across - float(column), t = up - float(row);
  return s > t ? u(0, 0) + s * (u(1, 0) - u(0, 0)) + t * (u(1, 1) - u(1, 0))
               : u(0, 0) + t * (u(0, 1) - u(0, 0)) + s * (u(1, 1) - u(0, 1));
}

TEST(TrianglePairs, KeepTheTrianglesOwnUvs) {
  for (const auto& [slide, repeatsOfV] : {std::pair(0.0F, 1.0F), {0.002F, 1}, {0.1F, 1}, {0.1F, 100}}) {
    const Scene scene = triangleSheetOf(slide, repeatsOfV);
    const Rendering found(scene);
    int covered = 0;
    for (size_t i = 0; i < found.pixels.size(); ++i) {
      if (found.planes[3][i] == 0) continue;
      ++covered;
      const float wanted = uOfTriangles(*scene.objects[0].mesh, found.planes[0][i], found.planes[1][i]);
      // A tenth of a pixel.
      ASSERT_NEAR(found.planes[3][i], wanted, 0.005) << slide;
    }
    EXPECT_GT(covered, 1000);
  }
}

TEST(TrianglePairs, TakeFewerMicropolygons) {
  const auto count = [](float slide) { return double(Rendering(triangleSheetOf(slide)).stats.counters.micropolygons); };
  EXPECT_LT(count(0), 0.7 * count(0.15F));
}

TEST(TrianglePairs, KeepTheCreaseBetweenTheirTriangles) {
  Scene scene = triangleSheetOf(0);
  const auto mesh = std::make_shared<Mesh>(*scene.objects[0].mesh);
  Random random(5);
  for (Vec3f& position : mesh->rest.positions) position.z = random.between(-0.004F, 0.004F);
  mesh->rest.normals.assign(mesh->rest.positions.size(), Vec3f(0, 0, 1));
  mesh->cornerNormals = mesh->cornerVertices;
  scene.objects[0].mesh = mesh;
  const Rendering found(scene);

  Mesh heights = *mesh;
  for (size_t i = 0; i < heights.uvs.size(); ++i) heights.uvs[i].x = mesh->rest.positions[i].z;
  int covered = 0;
  for (size_t i = 0; i < found.pixels.size(); ++i) {
    if (found.planes[3][i] == 0) continue;
    ++covered;
    ASSERT_NEAR(found.planes[2][i], uOfTriangles(heights, found.planes[0][i], found.planes[1][i]), 5e-4);
  }
  EXPECT_GT(covered, 1000);
  EXPECT_LT(found.stats.counters.micropolygons, 1.1 * Rendering(triangleSheetOf(0)).stats.counters.micropolygons);
}

TEST(TrianglePairs, LeaveEachTriangleItsOwnUvsWhereTheMeshHasNone) {
  Scene scene = triangleSheetOf(0);
  const auto mesh = std::make_shared<Mesh>(*scene.objects[0].mesh);
  mesh->uvs.clear();
  mesh->cornerUvs.clear();
  scene.objects[0].mesh = mesh;
  const Rendering reading(scene);
  scene.objects[0].material = std::make_shared<Material>();
  const Rendering paired(scene);
  EXPECT_LT(paired.stats.counters.micropolygons, 0.7 * reading.stats.counters.micropolygons);
  for (const int plane : {3, 4}) {
    for (size_t i = 0; i < paired.pixels.size(); ++i) {
      ASSERT_NEAR(paired.planes[plane][i], reading.planes[plane][i], 0.02);
    }
  }
}

}  // namespace
}  // namespace olema
