#include "shade/shader.h"

#include "shade/light/shadow_lookup.h"

namespace olema {
namespace {

LightingModel cheapestModel(const MaterialProgram& material, const LightRig& lights) {
  const bool unlit = lights.onlyAmbient() && lights.ambient == Vec3f(0);
  if (!material.isMatte() && !unlit) return LightingModel::kGlossy;
  const bool uniform = material.variation() == Variation::kNone && material.uniformOpacity() == 1;
  return uniform && lights.local.empty() && lights.skies.empty() ? LightingModel::kUniformMatte : LightingModel::kMatte;
}

}  // namespace

Shader::Shader(const Material& material, const ShadingContext& context, std::shared_ptr<const LightRig> lights)
    : material_(material, context), lights_(std::move(lights)) {
  if (material_.reflectsNothing()) lights_ = std::make_shared<LightRig>();
  model_ = cheapestModel(material_, *lights_);
}

SurfaceInputs Shader::inputs() const {
  SurfaceInputs inputs = material_.inputs();
  const bool glossy = model_ == LightingModel::kGlossy;
  inputs.normal |= glossy || !lights_->onlyAmbient();
  inputs.position |= glossy || !lights_->local.empty() || receivesShadows();
  return inputs;
}

bool Shader::hasFineDetail() const {
  return model_ == LightingModel::kGlossy || material_.variation() == Variation::kSharp || !lights_->local.empty();
}

void Shader::shade(const SurfacePoints& points, Rgba* front, Rgba* back, const Receivers* receivers,
                   const Column3* eyes) const {
  const size_t shadows = receivers != nullptr && receivesShadows() ? receivers->shadows.size() : 0;
  const auto visibility = shadows > 0 ? std::make_unique_for_overwrite<Column[]>(shadows) : nullptr;
  if (shadows > 0) findVisibility(points, *receivers, visibility.get());
  MaterialProgram::Columns columns;
  illuminate(model_, material_.evaluate(points, columns), {*lights_, {visibility.get(), shadows}, eyes}, points, front,
             back);
}

}  // namespace olema
