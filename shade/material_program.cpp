#include "shade/material_program.h"

#include "shade/bound.h"
#include "shade/interpreter.h"
#include "shade/parser.h"

namespace olema {
namespace {

std::array<Parameter*, MaterialProgram::kParameterCount> parametersOf(Appearance& appearance) {
  auto& [base, emission, metallic, roughness, specular, opacity, occlusion, normal] = appearance;
  return {&base[0],  &base[1],   &base[2],  &emission[0], &emission[1], &emission[2],
          &metallic, &roughness, &specular, &opacity,     &occlusion};
}

/// Turns a material's values into terms of one graph, where they share their common parts.
class ValueReader {
 public:
  explicit ValueReader(const ShadingContext& context) : context_(context) {}

  /// A vector of two components, such as `uv`, has no blue.
  Value color(const MaterialValue& source) {
    const Vec3f& constant = source.constant;
    if (source.isConstant()) return Value::join(std::array<Value, 3>{constant.x, constant.y, constant.z});
    const Value value = parse(source);
    return value.size() == 2 ? value.padded() : value;
  }

  Term number(const MaterialValue& source) {
    if (source.isConstant()) return source.constant.x;
    const Value value = parse(source);
    if (value.size() == 1) return value[0];
    throw InputError(source.location, "expected a number, not a vector; take one component, as in (...).x");
  }

  Graph& graph() { return graph_; }

 private:
  Value parse(const MaterialValue& source) {
    return parseExpression(source.expression, source.location, context_, graph_);
  }

  const ShadingContext& context_;
  Graph graph_;
};

bool isZero(const Term& term) { return term.isConstant() && finiteResult(term.constant) == 0; }

class ProgramDisplacement final : public Displacement {
 public:
  explicit ProgramDisplacement(Program program) : program_(std::move(program)) {}

  [[nodiscard]] SurfaceInputs inputs() const override { return program_.surfaceInputs(); }
  void evaluate(const SurfacePoints& points, Column& distances) const override {
    interpret(program_, points, &distances);
  }
  [[nodiscard]] Interval bound(const SurfaceBounds& bounds) const override { return boundOutput(program_, bounds); }

 private:
  Program program_;
};

std::unique_ptr<const Displacement> compileDisplacement(const MaterialValue& source, const ShadingContext& context) {
  ValueReader reader(context);
  const Term distance = reader.number(source);
  if (isZero(distance)) return nullptr;
  return std::make_unique<ProgramDisplacement>(reader.graph().compile({distance}));
}

}  // namespace

MaterialProgram::MaterialProgram(const Material& material, const ShadingContext& context)
    : displacement_(compileDisplacement(material.displacement, context)) {
  ValueReader reader(context);
  const Value base = reader.color(material.baseColor), emission = reader.color(material.emission);
  const Term metallic = reader.number(material.metallic), roughness = reader.number(material.roughness);
  const Term specular = reader.number(material.specular);
  const Term opacity = reader.number(material.opacity), occlusion = reader.number(material.occlusion);
  matte_ = isZero(metallic) && isZero(specular);
  black_ = matte_ && isZero(base[0]) && isZero(base[1]) && isZero(base[2]);

  // In the order of `parametersOf`. Equal ones, as in a grey, share an output.
  const std::array<Term, kParameterCount> terms{base[0],     base[1],     base[2],  emission[0],
                                                emission[1], emission[2], metallic, matte_ ? Term(1) : roughness,
                                                specular,    opacity,     occlusion};
  std::vector<Term> outputs;
  for (size_t i = 0; i < terms.size(); ++i) {
    if (terms[i].isConstant()) {
      parametersOf(constants_)[i]->constant = finiteResult(terms[i].constant);
      continue;
    }
    const size_t output = std::ranges::find(outputs, terms[i]) - outputs.begin();
    if (output == outputs.size()) outputs.push_back(terms[i]);
    outputOfParameter_[i] = output;
  }
  program_ = reader.graph().compile(outputs);
  opacity_ = reader.graph().compile({opacity});
  if (opacity.isConstant()) uniformOpacity_ = std::clamp(constants_.opacity.constant, 0.0F, 1.0F);
  variation_ = outputs.empty() ? Variation::kNone : Variation::kSharp;
}

Appearance MaterialProgram::evaluate(const SurfacePoints& points, Columns& columns) const {
  Appearance appearance = constants_;
  if (program_.outputs.empty()) return appearance;
  interpret(program_, points, columns.parameters.data());
  const std::array parameters = parametersOf(appearance);
  for (int i = 0; i < kParameterCount; ++i) {
    if (const auto output = outputOfParameter_[i]) parameters[i]->varying = &columns.parameters[*output];
  }
  return appearance;
}

void MaterialProgram::evaluateOpacity(const SurfacePoints& points, Column& opacity) const {
  interpret(opacity_, points, &opacity);
}

}  // namespace olema
