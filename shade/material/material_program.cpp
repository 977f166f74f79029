#include "shade/material/material_program.h"

#include "shade/expression/bound.h"
#include "shade/expression/interpreter.h"
#include "shade/expression/parser.h"
#include "shade/material/node_compiler.h"
#include "shade/material/normal_map.h"

namespace olema {
namespace {

std::array<Parameter*, MaterialProgram::kParameterCount> parametersOf(Appearance& appearance) {
  auto& [base, emission, metallic, roughness, specular, opacity, occlusion, normal] = appearance;
  return {&base[0],  &base[1],   &base[2],  &emission[0], &emission[1], &emission[2],
          &metallic, &roughness, &specular, &opacity,     &occlusion};
}

/// Whether a node can change faster than the textures and vertex colours that it is computed from.
bool isSharp(const Graph::Node& node) {
  using enum Op;
  constexpr std::array kGentle{kAdd,  kSubtract, kMultiply, kMultiplyAdd, kDivide, kSquare,
                               kSqrt, kAbs,      kMin,      kMax,         kExp2,   kLog2};
  if (node.kind == Graph::Node::Kind::kOperation) return std::ranges::find(kGentle, node.op) == kGentle.end();
  return node.kind == Graph::Node::Kind::kInput && node.input.variable != Input::Variable::kColor &&
         node.input.variable != Input::Variable::kAlpha;
}

Variation variationOf(Term term) {
  if (term.isConstant()) return Variation::kNone;
  const auto sharp = [&](int node) { return isSharp(term.graph->node({*term.graph, node})); };
  return std::ranges::any_of(term.graph->nodesBehind(term, false), sharp) ? Variation::kSharp : Variation::kFiltered;
}

/// Turns a material's values into terms of one graph, where they share their common parts.
class ValueReader {
 public:
  explicit ValueReader(const ShadingContext& context) : context_(context) {}

  Value color(const MaterialValue& source) {
    TextureReader textures(SlotKind::kColor, graph_);
    return vector(source, textures);
  }

  Term number(const MaterialValue& source, SlotKind slot = SlotKind::kData) {
    if (source.isConstant()) return source.constant.x;
    TextureReader textures(slot, graph_);
    Value value = compile(source, textures);
    if (value.size() > 1 && textures.lastCoordinates()) {
      textures.takeAsNumbers();
      value = compile(source, textures);
    }
    if (value.size() == 1) return value[0];
    throw InputError(source.location, "expected a number, not a vector; take one component, as in (...).x");
  }

  struct Normal {
    Value direction;
    Variation variation;
  };

  /// A map's axes are those of its picture, however that is laid on the surface.
  Normal normal(const MaterialValue& source) {
    TextureReader textures(SlotKind::kData, graph_);
    const Value color = vector(source, textures);
    try {
      const Value coordinates = textures.lastCoordinates().value_or(Value::ofInput(graph_, Input::Variable::kUv));
      return {mappedNormal(color, coordinates, graph_),
              std::max({variationOf(color[0]), variationOf(color[1]), variationOf(color[2]), Variation::kFiltered})};
    } catch (const ExpressionError& error) {
      throw InputError(source.location, error.what());
    }
  }

  Graph& graph() { return graph_; }

 private:
  Value compile(const MaterialValue& source, TextureReader& textures) {
    return source.tree ? compileNode(*source.tree, graph_, textures)
                       : parseExpression(source, context_, graph_, textures);
  }

  /// A vector of two components, such as `uv`, has no blue.
  Value vector(const MaterialValue& source, TextureReader& textures) {
    const Vec3f& constant = source.constant;
    if (source.isConstant()) return Value::join(std::array<Value, 3>{constant.x, constant.y, constant.z});
    const Value value = compile(source, textures);
    return value.size() == 2 ? value.padded() : value;
  }

  const ShadingContext& context_;
  Graph graph_;
};

bool isZero(const Term& term) { return term.isConstant() && finiteResult(term.constant) == 0; }

class ProgramDisplacement final : public Displacement {
 public:
  explicit ProgramDisplacement(Program program) : program_(std::move(program)), inputs_(columnsOf(program_.inputs)) {}

  [[nodiscard]] SurfaceInputs inputs() const override { return inputs_; }
  void evaluate(const SurfacePoints& points, Column& distances) const override {
    interpret(program_, points, &distances);
  }
  [[nodiscard]] Interval bound(const SurfaceBounds& bounds) const override { return boundOutput(program_, bounds); }

 private:
  Program program_;
  SurfaceInputs inputs_;
};

std::unique_ptr<const Displacement> compileDisplacement(const MaterialValue& source, const ShadingContext& context) {
  ValueReader reader(context);
  const Term distance = reader.number(source, SlotKind::kDisplacement);
  if (isZero(distance)) return nullptr;
  auto displacement = std::make_unique<ProgramDisplacement>(reader.graph().compile({distance}));
  if (displacement->inputs().secondUv) throw InputError(source.location, "a displacement cannot read uv2; use uv");
  return displacement;
}

}  // namespace

MaterialProgram::MaterialProgram(const Material& material, const ShadingContext& context)
    : displacement_(compileDisplacement(material.displacement, context)) {
  ValueReader reader(context);
  const Value base = reader.color(material.baseColor), emission = reader.color(material.emission);
  const Term metallic = reader.number(material.metallic), roughness = reader.number(material.roughness);
  const Term specular = reader.number(material.specular);
  const Term opacity = reader.number(material.opacity, SlotKind::kOpacity);
  const Term occlusion = reader.number(material.occlusion);
  matte_ = isZero(metallic) && isZero(specular);
  black_ = matte_ && isZero(base[0]) && isZero(base[1]) && isZero(base[2]);
  emits_ = !isZero(emission[0]) || !isZero(emission[1]) || !isZero(emission[2]);
  hasUniformRoughness_ = roughness.isConstant();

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
  variation_ = Variation::kNone;
  for (const Term& output : outputs) variation_ = std::max(variation_, variationOf(output));

  if (!material.normal.isConstant() || material.normal.constant != kFlatNormalColor) {
    const auto [direction, variation] = reader.normal(material.normal);
    normal_ = reader.graph().compile({direction[0], direction[1], direction[2]});
    variation_ = std::max(variation_, variation);
  }
  inputs_ = columnsOf(program_.inputs) | columnsOf(normal_.inputs);
}

bool MaterialProgram::mayMirror(float belowRoughness) const {
  return !matte_ && (!hasUniformRoughness_ || constants_.roughness.constant < belowRoughness);
}

Appearance MaterialProgram::evaluate(const SurfacePoints& points, Columns& columns) const {
  Appearance appearance = evaluateParameters(points, columns);
  if (!normal_.outputs.empty()) {
    interpret(normal_, points, columns.normal.data());
    appearance.normal = &columns.normal;
  }
  return appearance;
}

Appearance MaterialProgram::evaluateParameters(const SurfacePoints& points, Columns& columns) const {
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
