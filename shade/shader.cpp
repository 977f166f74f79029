// Picks the cheapest lighting model that is right for a material.
#include "shade/shader.h"

#include "shade/lighting.h"
#include "shade/material_program.h"

namespace olema {

struct Shader::Compiled {
  Compiled(const Material& source, const ShadingContext& context)
      : material(source, context),
        lights(material.reflectsNothing() ? std::vector<Light>() : context.lights, context.eye) {
    const bool matte = material.isMatte() || (lights.onlyAmbient() && lights.ambient == Vec3f(0));
    const bool uniform = material.variation() == Variation::kNone && lights.local.empty();
    model = !matte ? LightingModel::kGlossy : uniform ? LightingModel::kUniformMatte : LightingModel::kMatte;
  }

  MaterialProgram material;
  LightRig lights;
  LightingModel model;
};

Shader::Shader(const Material& material, const ShadingContext& context)
    : compiled_(std::make_unique<Compiled>(material, context)) {}

Shader::~Shader() = default;

SurfaceInputs Shader::inputs() const {
  SurfaceInputs inputs = compiled_->material.inputs();
  const bool glossy = compiled_->model == LightingModel::kGlossy;
  inputs.normal |= glossy || !compiled_->lights.onlyAmbient();
  inputs.position |= glossy || !compiled_->lights.local.empty();
  return inputs;
}

const Displacement* Shader::displacement() const { return compiled_->material.displacement(); }

bool Shader::hasFineDetail() const { return compiled_->model != LightingModel::kUniformMatte; }

void Shader::shade(const SurfacePoints& points, Rgba* front, Rgba* back) const {
  MaterialProgram::Columns columns;
  illuminate(compiled_->model, compiled_->material.evaluate(points, columns), compiled_->lights, points, front, back);
}

}  // namespace olema
