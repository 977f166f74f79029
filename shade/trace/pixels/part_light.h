// The part of a surface's colour that a virtual image stands for.
#pragma once

#include "shade/shader.h"
#include "shade/trace/point_material.h"
#include "shade/trace/trace_view.h"

namespace olema {

/// All that a batch of points is shaded from.
struct LitBatch {
  const Shader& shader;
  const SurfacePoints& points;
  const Appearance& appearance;
  const IncidentSides& light;
  const Column3& eyes;
  Interval exposure;
};

/// At one point, on the eye's side.
struct PartLight {
  Vec3f color;
  Vec3f albedo;  ///< The surface's own factor in that, which stays as sharp as the surface is.
  float share;   ///< How far it is left to the image, from 0 to 1.
};

void findPartLight(const LitBatch& batch, const LightPart& part, const TraceView& view, PartLight* parts);

/// In pixels: how far the rim of the lens moves a point against the horizon.
float parallaxAt(const Vec3f& position, const TraceView& view);
/// How far a lobe's picture is sharp enough for such a parallax to show in it, from 0 to 1.
float clarityOf(const PointMaterial& material, Lobe lobe, float parallax, const TraceView& view);

}  // namespace olema
