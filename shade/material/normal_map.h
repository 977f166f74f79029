// Tangent space, and the normals that a map gives in it.
#pragma once

#include "shade/expression/value.h"

namespace olema {

/// The colour that leaves a surface's normal as it is.
inline const Vec3f kFlatNormalColor{0.5F, 0.5F, 1};

/// In world space and of unit length.
struct TangentFrame {
  /// The tangent points the way that the first of the `coordinates` grows, and the bitangent the way that the second
  /// does, which is up the picture.
  static TangentFrame along(const Value& coordinates, Graph& graph);
  static TangentFrame ofMesh(Graph& graph);

  /// On the front. As in glTF, red leans it towards the tangent, and green towards the bitangent.
  [[nodiscard]] Value mappedNormal(const Value& color) const;

  Value tangent, bitangent, normal;
};

}  // namespace olema
