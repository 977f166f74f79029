#include "shade/material/material_program.h"

#include <algorithm>

#include "shade/expression/band_limit.h"
#include "shade/expression/interpreter.h"
#include "shade/material/displacement.h"
#include "shade/material/value_reader.h"

namespace olema {
namespace {

std::array<Parameter*, MaterialProgram::kParameterCount> parametersOf(Appearance& of) {
  std::array<Parameter*, MaterialProgram::kParameterCount> all{
      &of.metallic,   &of.roughness,    &of.specular, &of.opacity,       &of.occlusion,
      &of.ior,        &of.transmission, &of.coat,     &of.coatRoughness, &of.sheenRoughness,
      &of.anisotropy, &of.iridescence,  &of.filmIor,  &of.filmThickness};
  auto* next = std::ranges::find(all, nullptr);
  for (auto* triple : {&of.baseColor, &of.emission, &of.specularColor, &of.sheenColor, &of.absorption, &of.grain}) {
    for (Parameter& component : *triple) *next++ = &component;
  }
  return all;
}

bool isZero(const Value& value) {
  const auto zero = [](const Term& term) { return term.isConstant() && finiteResult(term.constant) == 0; };
  return zero(value[0]) && zero(value[1]) && zero(value[2]);
}

Value fractionOf(const Value& value) { return each(Op::kMin, each(Op::kMax, value, 0), 1); }

/// Gives each parameter of an appearance its constant, or else an output of one program.
class ParameterBinder {
 public:
  explicit ParameterBinder(Appearance& constants) : parameters_(parametersOf(constants)) {}

  Value bind(Parameter& parameter, Term term) {
    if (term.isConstant()) {
      parameter.constant = finiteResult(term.constant);
      return term;
    }
    // Equal ones, as in a grey, share an output.
    const size_t output = std::ranges::find(terms, term) - terms.begin();
    if (output == terms.size()) terms.push_back(term);
    outputs.emplace_back(std::ranges::find(parameters_, &parameter) - parameters_.begin(), output);
    return term;
  }

  Value bind(std::array<Parameter, 3>& parameters, const Value& value) {
    for (int i = 0; i < 3; ++i) bind(parameters[i], value[i]);
    return value;
  }

  std::vector<Term> terms;
  std::vector<std::pair<size_t, size_t>> outputs;

 private:
  std::array<Parameter*, MaterialProgram::kParameterCount> parameters_;
};

Value absorptionOf(const Material& material, ValueReader& reader) {
  constexpr float kDarkest = 1e-6F;
  if (material.thinWalled) return 0;
  const Value distance = reader.number(material.attenuationDistance);
  const Value left = each(Op::kMax, fractionOf(reader.color(material.attenuationColor)), kDarkest);
  return choose(0 < distance, -each(Op::kLog2, left) / distance, 0);
}

/// A layer's other values are read only if it is there, so that its pictures are not even decoded otherwise.
void bindOuterLayers(const Material& material, ValueReader& reader, ParameterBinder& binder, Appearance& to) {
  MaterialLayers& layers = to.layers;
  layers.coat = !isZero(binder.bind(to.coat, reader.number(material.clearcoat)));
  if (layers.coat) binder.bind(to.coatRoughness, reader.number(material.clearcoatRoughness));
  layers.sheen = !isZero(binder.bind(to.sheenColor, reader.color(material.sheenColor)));
  if (layers.sheen) binder.bind(to.sheenRoughness, reader.number(material.sheenRoughness));
  layers.anisotropy = !isZero(binder.bind(to.anisotropy, reader.number(material.anisotropy)));
  if (layers.anisotropy) binder.bind(to.grain, reader.direction(material.anisotropyRotation));
  layers.iridescence = !isZero(binder.bind(to.iridescence, reader.number(material.iridescence)));
  if (!layers.iridescence) return;
  binder.bind(to.filmIor, reader.number(material.iridescenceIor));
  binder.bind(to.filmThickness, reader.number(material.iridescenceThickness));
}

/// A shading sample spans much of a fibre's width, and so holds normals that fan out round it. That is roughness across
/// the fibre and none along it, which gives hair its band of light.
void bindFibre(Graph& graph, ParameterBinder& binder, Appearance& to) {
  const Value share = graph.input({Input::Variable::kTangent, 3});
  to.layers.anisotropy = true;
  binder.bind(to.anisotropy, each(Op::kSqrt, each(Op::kAbs, share))[0]);
  binder.bind(to.grain, TangentFrame::ofMesh(graph).bitangent);
}

}  // namespace

MaterialProgram::MaterialProgram(const Material& material, const ShadingContext& context)
    : displacement_(compileDisplacement(material, context)) {
  try {
    compile(material, context);
  } catch (const ExpressionError& error) {
    // What is added round the expressions has taken them past the limit.
    const std::array suspects{&material.normal, &material.clearcoatNormal, &material.anisotropyRotation,
                              &material.baseColor};
    const auto* const* blamed = std::ranges::find_if(suspects, [](const auto* value) { return !value->isConstant(); });
    throw InputError(blamed != suspects.end() ? (*blamed)->location : SourceLocation(), error.what());
  }
  inputs_ = program_.inputs() | columnsOf(normal_.inputs) | columnsOf(coatNormal_.inputs);
  // A rougher lobe is wider than the normal's change over a sample.
  constexpr float kBroadRoughness = 0.6F;
  hasSharpHighlights_ = (mayMirror(kBroadRoughness) && !material.isOnCurves) || layers().coat;
}

void MaterialProgram::compile(const Material& material, const ShadingContext& context) {
  ValueReader reader(material, context);
  Appearance& to = constants_;
  ParameterBinder binder(to);
  const Value base = binder.bind(to.baseColor, reader.color(material.baseColor));
  const Value emission = binder.bind(to.emission, reader.color(material.emission));
  emits_ = !isZero(emission);
  for (int i = 0; i < 3; ++i) {
    mostEmission_ = emission[i].isConstant() ? std::max(mostEmission_, to.emission[i].constant)
                                             : std::numeric_limits<float>::infinity();
  }
  const Value metallic = binder.bind(to.metallic, reader.number(material.metallic));
  const Term roughness = reader.number(material.roughness);
  const Value specular = binder.bind(to.specular, reader.number(material.specular));
  const Term opacity = binder.bind(to.opacity, reader.number(material.opacity, SlotKind::kOpacity))[0];
  binder.bind(to.occlusion, reader.number(material.occlusion));
  const Value tint = binder.bind(to.specularColor, reader.color(material.specularColor));
  const Value ior = binder.bind(to.ior, reader.number(material.ior));
  const Value transmission = binder.bind(to.transmission, reader.number(material.transmission));
  to.layers.specular = !isZero(specular) && !(isZero(tint - 1) && isZero(ior - 1.5F));
  to.layers.glass = !isZero(transmission) && !isZero(metallic - 1);
  to.layers.thinWalled = material.thinWalled;
  if (to.layers.glass) {
    const Value absorption = binder.bind(to.absorption, absorptionOf(material, reader));
    const Value contrast = (ior - 1) / (each(Op::kMax, ior, 0) + 1);
    const Value passed = fractionOf(base) * fractionOf(transmission) * (1 - fractionOf(metallic)) *
                         (1 - fractionOf(specular) * fractionOf(contrast * contrast));
    glass_ = reader.graph().compile({passed[0], passed[1], passed[2], absorption[0], absorption[1], absorption[2]});
  }
  bindOuterLayers(material, reader, binder, to);

  matte_ = isZero(metallic) && isZero(specular) && !to.layers.any();
  black_ = matte_ && isZero(base);
  if (material.isOnCurves && !matte_ && !to.layers.anisotropy) bindFibre(reader.graph(), binder, to);
  hasUniformRoughness_ = roughness.isConstant();
  binder.bind(to.roughness, matte_ ? Term(1) : roughness);
  program_ = {reader.graph(), binder.terms};
  outputs_ = binder.outputs;
  if (emits_) emission_ = reader.graph().compile({emission[0], emission[1], emission[2]});
  opacity_ = {reader.graph(), {opacity}};
  if (opacity.isConstant()) uniformOpacity_ = std::clamp(to.opacity.constant, 0.0F, 1.0F);
  for (const Term& term : binder.terms) variation_ = std::max(variation_, variationOf(term));

  const auto compileNormal = [&](const MaterialValue& map, Program& program) {
    const std::optional<ValueReader::Normal> normal = reader.normal(map);
    if (!normal) return;
    const std::vector<Term> outputs{normal->direction[0], normal->direction[1], normal->direction[2], normal->variance};
    program = compileBandLimited(outputs, BandLimit::kDirection).value_or(reader.graph().compile(outputs));
    variation_ = std::max(variation_, normal->variation);
  };
  compileNormal(material.normal, normal_);
  if (to.layers.coat) compileNormal(material.clearcoatNormal, coatNormal_);
}

bool MaterialProgram::mayMirror(float belowRoughness) const {
  return !matte_ && (!hasUniformRoughness_ || constants_.roughness.constant < belowRoughness);
}

bool MaterialProgram::mayBeClearPane() const {
  return layers().glass && layers().thinWalled && mayMirror(kFrostedPaneRoughness);
}

Appearance MaterialProgram::evaluate(const SurfacePoints& points, Columns& columns) const {
  if (!outputs_.empty()) program_.run(points, columns.parameters.data());
  return withNormals(points, columns);
}

Appearance MaterialProgram::evaluateMoved(const SurfacePoints& points, Columns& columns) const {
  const SurfaceInputs read = program_.inputs();
  const bool changes = read.position || read.normal || read.tangent || read.steps.position || read.steps.normal;
  return changes ? evaluate(points, columns) : withNormals(points, columns);
}

Appearance MaterialProgram::withNormals(const SurfacePoints& points, Columns& columns) const {
  Appearance appearance = appearanceIn(columns);
  const auto findNormals = [&](const Program& map, Columns::Normals& to, NormalSpread& spread) -> const Column3* {
    if (hasSharpHighlights_) spread.steps = {&points.steps[0].normal, &points.steps[1].normal};
    if (map.outputs.empty()) return nullptr;
    interpret(map, points, to.direction.data(), &to.variance);
    spread.variance.varying = &to.variance;
    if (hasSharpHighlights_ && points.lattice != nullptr) {
      auto& [across, up] = to.steps;
      points.lattice->findTurns(to.direction, across, up);
      spread.steps = {&across, &up};
    }
    return &to.direction;
  };
  appearance.normal = findNormals(normal_, columns.base, appearance.normals);
  appearance.coatNormal = findNormals(coatNormal_, columns.coat, appearance.coatNormals);
  return appearance;
}

Appearance MaterialProgram::evaluateParameters(const SurfacePoints& points, Parameters wanted, Columns& columns) const {
  if (wanted == Parameters::kEmission) {
    Appearance appearance = constants_;
    if (emits_) interpret(emission_, points, columns.parameters.data());
    for (int i = 0; i < 3 && emits_; ++i) appearance.emission[i].varying = &columns.parameters[i];
    return appearance;
  }
  if (!outputs_.empty()) interpret(program_.unfiltered(), points, columns.parameters.data());
  return appearanceIn(columns);
}

Appearance MaterialProgram::appearanceIn(const Columns& columns) const {
  Appearance appearance = constants_;
  if (outputs_.empty()) return appearance;
  const std::array parameters = parametersOf(appearance);
  for (const auto& [parameter, output] : outputs_) parameters[parameter]->varying = &columns.parameters[output];
  return appearance;
}

void MaterialProgram::evaluateOpacity(const SurfacePoints& points, Column& opacity) const {
  opacity_.run(points, &opacity);
}

void MaterialProgram::evaluateGlass(const SurfacePoints& points, GlassColumns& glass) const {
  interpret(glass_, points, glass.data());
}

}  // namespace olema
