// Compiles a material's values into programs, and picks the cheapest lighting model that is right for it.
#include "shade/shader.h"

#include <optional>

#include "shade/bound.h"
#include "shade/interpreter.h"
#include "shade/lighting.h"
#include "shade/parser.h"

namespace olema {
namespace {

constexpr int kParameterCount = 9;

std::array<Parameter*, kParameterCount> parametersOf(Appearance& appearance) {
  auto& [base, emission, metallic, roughness, specular] = appearance;
  return {&base[0], &base[1], &base[2], &emission[0], &emission[1], &emission[2], &metallic, &roughness, &specular};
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

std::optional<ProgramDisplacement> compileDisplacement(const MaterialValue& source, const ShadingContext& context) {
  ValueReader reader(context);
  const Term distance = reader.number(source);
  if (isZero(distance)) return std::nullopt;
  return ProgramDisplacement(reader.graph().compile({distance}));
}

}  // namespace

struct Shader::Compiled {
  Compiled(const Material& material, const ShadingContext& context)
      : displacement(compileDisplacement(material.displacement, context)), lights(context.lights, context.eye) {
    ValueReader reader(context);
    const Value base = reader.color(material.baseColor), emission = reader.color(material.emission);
    const Term metallic = reader.number(material.metallic), roughness = reader.number(material.roughness);
    const Term specular = reader.number(material.specular);

    const bool unlit = lights.onlyAmbient() && lights.ambient == Vec3f(0);
    const bool matte = unlit || (isZero(metallic) && isZero(specular));
    if (matte && isZero(base[0]) && isZero(base[1]) && isZero(base[2])) lights = LightRig({}, context.eye);
    std::vector<Term> terms{base[0], base[1], base[2], emission[0], emission[1], emission[2]};
    if (!matte) terms.insert(terms.end(), {metallic, roughness, specular});
    bindParameters(terms, reader.graph());

    const bool uniform = program.outputs.empty() && lights.local.empty();
    model = !matte ? LightingModel::kGlossy : uniform ? LightingModel::kUniformMatte : LightingModel::kMatte;
  }

  /// `terms` are in the order of `parametersOf`. Equal ones, as in a grey, share an output.
  void bindParameters(const std::vector<Term>& terms, Graph& graph) {
    std::vector<Term> outputs;
    for (size_t i = 0; i < terms.size(); ++i) {
      if (terms[i].isConstant()) {
        parametersOf(constants)[i]->constant = finiteResult(terms[i].constant);
        continue;
      }
      const size_t output = std::ranges::find(outputs, terms[i]) - outputs.begin();
      if (output == outputs.size()) outputs.push_back(terms[i]);
      outputOfParameter[i] = output;
    }
    program = graph.compile(outputs);
  }

  std::optional<ProgramDisplacement> displacement;
  LightRig lights;
  LightingModel model;
  Appearance constants;
  Program program;  ///< Computes the parameters that vary.
  std::array<std::optional<size_t>, kParameterCount> outputOfParameter;
};

Shader::Shader(const Material& material, const ShadingContext& context)
    : compiled_(std::make_unique<Compiled>(material, context)) {}

Shader::~Shader() = default;

SurfaceInputs Shader::inputs() const {
  SurfaceInputs inputs = compiled_->program.surfaceInputs();
  const bool glossy = compiled_->model == LightingModel::kGlossy;
  inputs.normal |= glossy || !compiled_->lights.onlyAmbient();
  inputs.position |= glossy || !compiled_->lights.local.empty();
  return inputs;
}

const Displacement* Shader::displacement() const {
  return compiled_->displacement ? &*compiled_->displacement : nullptr;
}

bool Shader::hasFineDetail() const { return compiled_->model != LightingModel::kUniformMatte; }

void Shader::shade(const SurfacePoints& points, Rgba* front, Rgba* back) const {
  const Compiled& shader = *compiled_;
  if (shader.program.outputs.empty()) {
    illuminate(shader.model, shader.constants, shader.lights, points, front, back);
    return;
  }
  std::array<Column, kParameterCount> outputs;
  interpret(shader.program, points, outputs.data());
  Appearance appearance = shader.constants;
  const std::array parameters = parametersOf(appearance);
  for (int i = 0; i < kParameterCount; ++i) {
    if (const auto output = shader.outputOfParameter[i]) parameters[i]->varying = &outputs[*output];
  }
  illuminate(shader.model, appearance, shader.lights, points, front, back);
}

}  // namespace olema
