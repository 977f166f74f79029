// Whatever expression compiles gives finite values, which as a displacement lie within its bound.
#include "shade/material/material_program.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"
#include "tests/support/images.h"

namespace olema {
namespace {

constexpr int kPoints = 24;

/// Random points within `bounds`, which are chosen too. The first two are at opposite corners.
void scatter(Random& random, SurfaceBounds& bounds, SurfacePoints& points) {
  const float width = std::ldexp(1.0F, -random.below(12));
  const auto fill = [&](Interval& range, Column& column) {
    range.low = random.below(4) == 0 ? float(random.below(3) - 1) : random.between(-2, 2);
    range.high = range.low + width * random.uniform();
    for (int i = 0; i < kPoints; ++i) column[i] = std::min(random.between(range.low, range.high), range.high);
    column[0] = range.low;
    column[1] = range.high;
  };
  const auto fillAll = [&](auto& ranges, auto& columns) {
    for (size_t axis = 0; axis < ranges.size(); ++axis) fill(ranges[axis], columns[axis]);
  };
  const auto fillPlaces = [&](auto& ranges, auto& columns) {
    fillAll(ranges.objectPosition, columns.objectPosition);
    fillAll(ranges.position, columns.position);
    fillAll(ranges.uv, columns.uv);
    fillAll(ranges.secondUv, columns.secondUv);
  };
  points.count = kPoints;
  fillPlaces(bounds, points);
  for (const int direction : {0, 1}) fillPlaces(bounds.steps[direction], points.steps[direction]);
  fillAll(bounds.normal, points.normal);
  fillAll(bounds.color, points.color);
  fill(bounds.alpha, points.alpha);
}

}  // namespace

void checkExpression(std::string_view bytes) {
  static const MaterialValue kWithPicture = textured("", randomImage(8, 4, 0));
  static SurfacePoints points;
  static MaterialProgram::Columns columns;
  MaterialValue value = kWithPicture;
  value.expression = bytes;
  Random random(bytes.size());
  SurfaceBounds bounds;
  scatter(random, bounds, points);

  const MaterialProgram shaded({.emission = value, .normal = value}, {});
  for (const Parameter& channel : shaded.evaluate(points, columns).emission) {
    for (int i = 0; i < kPoints; ++i) {
      require(std::isfinite(channel.varying ? (*channel.varying)[i] : channel.constant), "colours are finite");
    }
  }

  value.expression = "(" + value.expression + ").x";
  const MaterialProgram displaced({.displacement = value}, {});
  if (displaced.displacement() == nullptr) return;
  Column distances;
  displaced.displacement()->evaluate(points, distances);
  const Interval bound = displaced.displacement()->bound(bounds);
  for (int i = 0; i < kPoints; ++i) {
    require(std::isfinite(distances[i]) && bound.contains(distances[i]), "a displacement is within its bound");
  }
}

}  // namespace olema
