#include "shade/shader.h"

namespace olema {
namespace {

LightingModel cheapestModel(const MaterialProgram& material, const LightRig& lights, bool traced) {
  const bool unlit = !traced && lights.onlyAmbient() && lights.ambient == Vec3f(0);
  if (material.layers().any()) return LightingModel::kLayered;
  if (!material.isMatte() && !unlit) return LightingModel::kGlossy;
  const bool uniform = material.variation() == Variation::kNone && material.uniformOpacity() == 1;
  const bool distantOnly = !traced && !lights.hasNearLamps() && lights.skies.empty() && !lights.moves();
  return uniform && distantOnly ? LightingModel::kUniformMatte : LightingModel::kMatte;
}

}  // namespace

Shader::Shader(MaterialProgram material, std::shared_ptr<const LightRig> lights, bool traced)
    : material_(std::move(material)),
      lights_(material_.reflectsNothing() ? std::make_shared<LightRig>() : std::move(lights)),
      traced_(traced && !material_.reflectsNothing()),
      isPane_(traced_ && material_.mayBeClearPane()),
      model_(cheapestModel(material_, *lights_, traced_)) {}

SurfaceInputs Shader::inputs() const {
  SurfaceInputs inputs = material_.inputs();
  const bool glossy = model_ >= LightingModel::kGlossy;
  inputs.normal |= glossy || traced_ || !lights_->onlyAmbient();

  inputs.steps.normal = glossy && material_.hasSharpHighlights();
  inputs.steps.position |= inputs.steps.normal && !lights_->lamps.empty();
  inputs.position |= glossy || traced_ || lights_->hasNearLamps();
  return inputs;
}

bool Shader::hasFineDetail() const {
  return model_ >= LightingModel::kGlossy || material_.variation() == Variation::kSharp || lights_->hasNearLamps();
}

float Shader::turnTolerance() const {
  constexpr float kForMatte = 0.3F, kForMirror = 0.05F;
  if (!traced_ && lights_->onlyAmbient()) return std::numeric_limits<float>::infinity();
  if (model_ < LightingModel::kGlossy) return kForMatte;
  const float roughness = material_.leastRoughness();
  return std::clamp(0.8F * roughness * roughness, kForMirror, kForMatte);
}

void Shader::shade(const SurfacePoints& points, Rgba* front, Rgba* back, const Column3* eyes) const {
  MaterialProgram::Columns columns;
  illuminate(model_, material_.evaluate(points, columns), {*lights_, nullptr, eyes}, points, front, back);
}

void Shader::shade(const SurfacePoints& points, const Appearance& appearance, const IncidentSides& traced, Rgba* front,
                   Rgba* back, const Column3* eyes, Interval exposure, std::optional<LightPart> only) const {
  illuminate(model_, appearance, {*lights_, traced_ ? &traced : nullptr, eyes, isPane_, exposure, only}, points, front,
             back);
}

void Shader::shadeHits(const SurfacePoints& points, const Appearance& appearance, const IncidentSides& traced,
                       Rgba* front, Rgba* back, const Column3& eyes) const {
  illuminate(model_, appearance, {*lights_, traced_ ? &traced : nullptr, &eyes}, points, front, back);
}

}  // namespace olema
