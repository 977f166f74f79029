// Meshes made up for tests.
#pragma once

#include <memory>
#include <vector>

#include "core/random.h"
#include "core/scene/mesh.h"

namespace olema {

using Polygons = std::vector<std::vector<int>>;

inline std::shared_ptr<Mesh> meshOf(std::vector<Vec3f> positions, const Polygons& polygons) {
  auto mesh = std::make_shared<Mesh>();
  mesh->rest.positions = std::move(positions);
  for (const std::vector<int>& polygon : polygons) {
    mesh->cornerVertices.insert(mesh->cornerVertices.end(), polygon.begin(), polygon.end());
    mesh->faceStarts.push_back(int(mesh->cornerVertices.size()));
  }
  return mesh;
}

/// In the plane z = 0, facing +Z.
inline std::shared_ptr<Mesh> cardMesh(float x0, float y0, float x1, float y1) {
  return meshOf({{x0, y0, 0}, {x1, y0, 0}, {x1, y1, 0}, {x0, y1, 0}}, {{0, 1, 2, 3}});
}

/// From -1 to 1 in the plane z = 0, facing +Z.
inline std::shared_ptr<Mesh> sheetMesh(int side) {
  std::vector<Vec3f> positions;
  Polygons polygons;
  for (int y = 0; y <= side; ++y) {
    for (int x = 0; x <= side; ++x) {
      const int a = int(positions.size());
      positions.emplace_back(2.0F * x / side - 1, 2.0F * y / side - 1, 0);
      if (x < side && y < side) polygons.push_back({a, a + 1, a + side + 2, a + side + 1});
    }
  }
  return meshOf(positions, polygons);
}

/// A lumpy ball round the origin, of radius about 1, with polygons of many sizes and vertices of many valences.
/// Each has its own uvs, so every edge is a seam, and some edges are creased.
inline std::shared_ptr<Mesh> randomClosedCage(int seed, int edits, bool triangles = false) {
  Random random(seed);
  std::vector<Vec3f> points;
  const auto addPoint = [&](const Vec3f& towards) {
    points.push_back(towards.normalized() * random.between(0.95F, 1.05F));
    return int(points.size()) - 1;
  };
  for (int i = 0; i < 8; ++i) addPoint(Vec3f(i & 1, i >> 1 & 1, i >> 2) - Vec3f(0.5F));
  Polygons polygons{{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};

  const auto centreOf = [&](const std::vector<int>& polygon) {
    Vec3f sum(0);
    for (const int vertex : polygon) sum += points[vertex];
    return sum / float(polygon.size());
  };
  const auto poke = [&](int index) {
    const std::vector<int> old = polygons[index];
    const int centre = addPoint(centreOf(old));
    polygons[index] = {old.back(), old[0], centre};
    for (size_t i = 1; i < old.size(); ++i) polygons.push_back({old[i - 1], old[i], centre});
  };
  // Joining one side to its neighbour leaves a pentagon.
  const auto inset = [&](int index, bool joinOne) {
    const std::vector<int> old = polygons[index];
    std::vector<int> inner(old.size());
    for (size_t i = 0; i < old.size(); ++i) inner[i] = addPoint(points[old[i]] + centreOf(old));
    polygons[index] = inner;
    for (size_t i = 1; i < old.size(); ++i) polygons.push_back({old[i - 1], old[i], inner[i], inner[i - 1]});
    if (!joinOne) return polygons.push_back({old.back(), old[0], inner[0], inner.back()});
    const int extra = polygons[index].emplace_back(addPoint(points[inner[0]] + points[inner.back()]));
    polygons.push_back({old.back(), old[0], extra, inner.back()});
    polygons.push_back({old[0], inner[0], extra});
  };
  for (int i = 0; i < edits; ++i) {
    const int kind = random.below(4);
    kind == 0 ? poke(i) : inset(i, kind == 1);
  }
  for (size_t i = 0; triangles && i < polygons.size(); ++i) {
    if (polygons[i].size() > 3) poke(int(i));
  }

  std::shared_ptr<Mesh> mesh = meshOf(points, polygons);
  for (const std::vector<int>& polygon : polygons) {
    const std::array sharpness{0.5F, 2.0F, 4.7F, 10.0F};
    if (random.below(4) == 0) mesh->tags.creases.push_back({polygon[0], polygon[1], sharpness[random.below(4)]});
    if (random.below(12) == 0) mesh->tags.corners.push_back({polygon[0], sharpness[random.below(4)]});
    for (size_t i = 0; i < polygon.size(); ++i) {
      mesh->cornerUvs.push_back(int(mesh->uvs.size()));
      mesh->uvs.push_back({random.uniform(), random.uniform()});
    }
  }
  return mesh;
}

}  // namespace olema
