// Runs materials at the hits of rays, in batches.
#pragma once

#include <functional>

#include "shade/trace/ray_scene.h"

namespace olema {

/// Appends a point of `object` to a batch, with the columns that are `wanted`.
void addHitPoint(const RayObject& object, const Hit& hit, const SurfaceInputs& wanted, SurfacePoints& points);

/// Reorders `indices` into `hits`, and calls `visit` with runs of them that share a shader and fit one batch.
void forEachShaderBatch(const RayScene& scene, std::span<const Hit> hits, std::span<int> indices,
                        const std::function<void(const Shader&, std::span<const int>)>& visit);

/// A material's parameters at one point.
struct PointMaterial {
  static PointMaterial of(const Appearance& appearance, size_t point);

  /// The fraction of even light that the specular lobe returns, as the BRDF's `reflect` has it.
  [[nodiscard]] Vec3f specularAlbedo(float eyeCosine) const;
  /// For a bounce, which takes the surface to be diffuse.
  [[nodiscard]] Vec3f albedo() const;
  [[nodiscard]] bool isMatte() const { return metallic == 0 && specular == 0; }
  /// How far it counts as a mirror, from 0 to 1.
  [[nodiscard]] float smoothness() const {
    return isMatte() ? 0 : 1 - fade(kMirrorRoughness, kGlossRoughness, roughness);
  }

  Vec3f baseColor{0}, emission{0};
  float metallic = 0, roughness = 1, specular = 0;
};

/// Leaves those of misses as they are.
void evaluateMaterials(const RayScene& scene, std::span<const Hit> hits, std::span<PointMaterial> materials);

}  // namespace olema
