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

  /// Morphs by `weights`, and then skins by `joints` unless there are none. A vertex without weights gets `unskinned`.
  [[nodiscard]] Pose deformed(std::span<const double> weights, std::span<const Mat4d> joints,
                              const Mat4d& unskinned) const;

  [[nodiscard]] std::span<const Influence> influencesOn(size_t vertex) const {
    return std::span(influences).subspan(vertex * influencesPerVertex, influencesPerVertex);
  }

  std::shared_ptr<Mesh> mesh;
  std::vector<Pose> morphs;  ///< Offsets from the rest pose. An empty array moves nothing.
  size_t influencesPerVertex = 0;
  std::vector<Influence> influences;  ///< A vertex's weights add up to 1, or are all 0.
  std::vector<int> normalVertices;    ///< The vertex whose joints turn each normal. Empty where that is its own index.
};

/// The parts side by side, with values filled in where some lack them. Each is triangles, with uvs and normals by
/// vertex, and so is the result. `subsets` has one for each part.
DeformableMesh join(std::vector<DeformableMesh> parts, std::span<const int> subsets);

/// Merges the vertices of such a mesh that are in one place and move alike. Seams in uvs and normals remain, and
/// triangles that collapse are dropped.
DeformableMesh weld(DeformableMesh whole);

}  // namespace olema
