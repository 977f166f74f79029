// A mesh with morph targets and skin weights.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/scene/mesh.h"

namespace olema {

struct DeformableMesh {
  struct Influence {
    int joint = 0;
    float weight = 0;

    auto operator<=>(const Influence&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
  };

  /// Morphs by `weights`, and then skins by `joints` unless there are none. A vertex without weights is not skinned.
  [[nodiscard]] Pose deformed(std::span<const double> weights, std::span<const Mat4d> joints) const;

  [[nodiscard]] std::span<const Influence> influencesOn(size_t vertex) const {
    return std::span(influences).subspan(vertex * influencesPerVertex, influencesPerVertex);
  }

  std::shared_ptr<const Mesh> mesh;
  std::vector<Pose> morphs;  ///< Offsets from the rest pose. An empty array moves nothing.
  size_t influencesPerVertex = 0;
  std::vector<Influence> influences;  ///< A vertex's weights add up to 1, or are all 0.
  std::vector<int> normalVertices;    ///< The vertex whose joints turn each normal. Empty where that is its own index.
};

struct WeldedMesh {
  DeformableMesh whole;
  std::vector<int> faceParts;  ///< Which part each face came from.
};

/// Joins the vertices that are in one place and move alike, within the parts and between them. Seams in uvs and normals
/// remain, and triangles that collapse are dropped. Each part is triangles, with uvs and normals by vertex.
WeldedMesh weld(std::span<const DeformableMesh> parts);

}  // namespace olema
