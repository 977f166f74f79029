#include "tessellate/surface/cage.h"

#include <unordered_map>
#include <unordered_set>

namespace olema {

Cage::Cage(const Mesh& mesh, SubdivisionTags::Boundary boundary)
    : mesh_(mesh),
      boundary_(boundary),
      polygonsAtVertex_(mesh.rest.positions.size(),
                        [&](auto add) {
                          for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
                            for (const int vertex : mesh.faceVertices(polygon)) add(vertex, polygon);
                          }
                        }),
      creasesFromVertex_(mesh.rest.positions.size(),
                         [&](auto add) {
                           int index = 0;
                           for (const auto& crease : mesh.tags.creases) add(std::min(crease.from, crease.to), index++);
                         }),
      cornerTagsAtVertex_(mesh.rest.positions.size(), [&](auto add) {
        int index = 0;
        for (const auto& corner : mesh.tags.corners) add(corner.vertex, index++);
      }) {}

/// Whether only one polygon has this edge, and no tag has made it fully sharp.
bool Cage::isOpenEdge(int from, int to) const {
  int uses = 0;
  for (const int polygon : polygonsAtVertex_[from]) {
    const std::span<const int> vertices = mesh_.faceVertices(polygon);
    for (size_t i = 0; i < vertices.size(); ++i) {
      uses += int(std::minmax(vertices[i], vertices[(i + 1) % vertices.size()]) == std::minmax(from, to));
    }
  }
  return uses == 1 && std::ranges::none_of(creasesFromVertex_[std::min(from, to)], [&](int index) {
           const SubdivisionTags::Crease& crease = mesh_.tags.creases[index];
           return std::max(crease.from, crease.to) == std::max(from, to) && crease.sharpness >= kFullySharp;
         });
}

std::vector<bool> Cage::findHoles() const {
  std::vector<bool> holes(mesh_.faceCount());
  for (const int polygon : mesh_.tags.holes) holes[polygon] = true;
  if (boundary_ != SubdivisionTags::Boundary::kNone) return holes;

  // Without a rule for the boundary, the polygons that touch it have no limit surface.
  for (int polygon = 0; polygon < mesh_.faceCount(); ++polygon) {
    const std::span<const int> vertices = mesh_.faceVertices(polygon);
    for (size_t i = 0; i < vertices.size(); ++i) {
      const int from = vertices[i], to = vertices[(i + 1) % vertices.size()];
      if (!isOpenEdge(from, to)) continue;
      for (const int end : {from, to}) {
        for (const int touching : polygonsAtVertex_[end]) holes[touching] = true;
      }
    }
  }
  return holes;
}

std::vector<Face> Cage::faces() const {
  const std::vector<bool> holes = findHoles();
  std::vector<Face> faces;
  for (int polygon = 0; polygon < mesh_.faceCount(); ++polygon) {
    if (holes[polygon]) continue;
    const int first = mesh_.faceStarts[polygon], count = mesh_.faceStarts[polygon + 1] - first;
    if (count == 4) {
      faces.push_back({polygon, {first, first + 1, first + 2, first + 3}});
      continue;
    }
    for (int i = 0; i < count; ++i) {
      faces.push_back({polygon, {first + i, first + (i + 1) % count, Face::kCentre, first + (i + count - 1) % count}});
    }
  }
  return faces;
}

Cage::Excerpt Cage::excerpt(std::vector<int> polygons) const {
  Excerpt excerpt;
  std::unordered_set<int> taken(polygons.begin(), polygons.end());
  std::unordered_map<int, int> ownIndex;
  // Chaikin's rule makes an edge's sharpness depend on the edges beyond its far end.
  const int rings = mesh_.tags.chaikinCreases ? 2 : 1;
  for (int ring = 0, next = 0; ring <= rings; ++ring) {
    for (const int end = int(polygons.size()); next < end; ++next) {
      const std::span<const int> vertices = mesh_.faceVertices(polygons[next]);
      excerpt.polygonSizes.push_back(int(vertices.size()));
      for (const int& vertex : vertices) {
        const auto [entry, isNew] = ownIndex.try_emplace(vertex, int(excerpt.vertices.size()));
        excerpt.cornerVertices.push_back(entry->second);
        excerpt.corners.push_back(int(&vertex - mesh_.cornerVertices.data()));
        if (!isNew) continue;
        excerpt.vertices.push_back(vertex);
        for (const int neighbour : polygonsAtVertex_[vertex]) {
          if (ring < rings && taken.insert(neighbour).second) polygons.push_back(neighbour);
        }
      }
    }
  }

  for (int own = 0; own < int(excerpt.vertices.size()); ++own) {
    for (const int index : creasesFromVertex_[excerpt.vertices[own]]) {
      const SubdivisionTags::Crease& crease = mesh_.tags.creases[index];
      const auto other = ownIndex.find(std::max(crease.from, crease.to));
      if (other == ownIndex.end()) continue;
      excerpt.creaseVertices.insert(excerpt.creaseVertices.end(), {own, other->second});
      excerpt.creaseSharpness.push_back(crease.sharpness);
    }
    for (const int index : cornerTagsAtVertex_[excerpt.vertices[own]]) {
      excerpt.sharpVertices.push_back(own);
      excerpt.vertexSharpness.push_back(mesh_.tags.corners[index].sharpness);
    }
  }
  return excerpt;
}

std::vector<Box3f> Cage::ringBoxes(const Pose& pose) const {
  std::vector<Box3f> boxes(pose.positions.size());
  for (int polygon = 0; polygon < mesh_.faceCount(); ++polygon) {
    Box3f box;
    for (const int vertex : mesh_.faceVertices(polygon)) box.extendBy(pose.positions[vertex]);
    for (const int vertex : mesh_.faceVertices(polygon)) boxes[vertex].extendBy(box);
  }
  return boxes;
}

}  // namespace olema
