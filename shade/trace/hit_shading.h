// Runs materials at the hits of rays, in batches.
#pragma once

#include <functional>

#include "shade/trace/point_material.h"
#include "shade/trace/rays/ray_scene.h"

namespace olema {

/// Appends a point of `object` to a batch, with the columns that are `wanted`. `facet` spares work, if it is at hand.
void addHitPoint(const RayObject& object, const Hit& hit, const SurfaceInputs& wanted, SurfacePoints& points,
                 const Facet* facet = nullptr);

/// Reorders `indices` into `hits`, and calls `visit` with runs of them that share a shader and fit one batch.
void forEachShaderBatch(const RayScene& scene, std::span<const Hit> hits, std::span<int> indices,
                        const std::function<void(const Shader&, std::span<const int>)>& visit);

/// Leaves those of misses as they are.
void evaluateMaterials(const RayScene& scene, std::span<const Hit> hits, std::span<PointMaterial> materials);

/// The same for what a diffuse bounce needs.
void evaluateBounces(const RayScene& scene, std::span<const Hit> hits, std::span<BounceMaterial> materials);

}  // namespace olema
