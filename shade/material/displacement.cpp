#include "shade/material/displacement.h"

#include "shade/expression/band_limit.h"
#include "shade/expression/bound.h"
#include "shade/expression/interpreter.h"
#include "shade/material/value_reader.h"

namespace olema {
namespace {

class ProgramDisplacement : public Displacement {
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

/// An object that is near enough to show all the detail need not pay for the filter.
class BandLimitedDisplacement final : public ProgramDisplacement {
 public:
  BandLimitedDisplacement(Program bandLimited, Program loss, Program plain)
      : ProgramDisplacement(std::move(bandLimited)), loss_(std::move(loss)), plain_(std::move(plain)) {}

  [[nodiscard]] const Displacement& within(const SurfaceBounds& bounds) const override {
    if (boundOutput(loss_, bounds).high <= 0) return plain_;
    return *this;
  }

 private:
  Program loss_;
  ProgramDisplacement plain_;
};

}  // namespace

std::unique_ptr<const Displacement> compileDisplacement(const Material& material, const ShadingContext& context) {
  ValueReader reader(material, context);
  const Term distance = reader.number(material.displacement, SlotKind::kDisplacement);
  if (distance.isConstant() && finiteResult(distance.constant) == 0) return nullptr;
  Program plain = reader.graph().compile({distance});
  if (columnsOf(plain.inputs).secondUv) {
    throw InputError(material.displacement.location, "a displacement cannot read uv2; use uv");
  }
  std::optional<Program> bandLimited = compileBandLimited({distance}, BandLimit::kShape);
  std::optional<Program> loss = compileBandLimited({distance}, BandLimit::kShapeLoss);
  if (!bandLimited || !loss) return std::make_unique<ProgramDisplacement>(std::move(plain));
  return std::make_unique<BandLimitedDisplacement>(std::move(*bandLimited), std::move(*loss), std::move(plain));
}

}  // namespace olema
