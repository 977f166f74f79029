#include "shade/trace/rays/opacity_map.h"

#include "shade/trace/hit_shading.h"

namespace olema {
namespace {

float longestEdgeOf(const Triangle& corners) {
  return std::sqrt(std::max(
      {(corners[1] - corners[0]).length2(), (corners[2] - corners[1]).length2(), (corners[0] - corners[2]).length2()}));
}

}  // namespace

OpacityMap::OpacityMap(const RayObject& object, float spacing, size_t mostValues, const ParallelFor& parallelFor) {
  constexpr float kMostSegments = 2048;
  if (object.mesh().vertices.empty()) return;
  measureOnePoint(object);
  const MaterialProgram& material = object.shader->material();
  if (material.uniformOpacity() && material.hasUniformGlass()) return;
  std::vector<float> wanted(object.mesh().vertices.size());
  double total = 0;
  for (size_t i = 0; i < wanted.size(); ++i) {
    const float segments = longestEdgeOf(object.triangleAt(int(i), kMidShutter)) / spacing;
    wanted[i] = segments > 1 ? std::min(segments, kMostSegments) : 1;
    total += wanted[i] * wanted[i] / 2;
  }
  const auto thinning = float(std::sqrt(std::min(double(mostValues) / total, 1.0)));
  for (const float segments : wanted) {
    lattices_.push_back({lattices_.empty() ? 0 : lattices_.back().end(), int(std::ceil(segments * thinning))});
  }
  for (int plane = 0; plane < 4; ++plane) {
    if (plane == 0 ? !material.uniformOpacity() : !material.hasUniformGlass()) {
      planes_[plane].resize(lattices_.back().end());
    }
  }
  parallelFor(int(lattices_.size()), [&](int begin, int end) { evaluate(object, begin, end); });
}

void OpacityMap::measureOnePoint(const RayObject& object) {
  const MaterialProgram& material = object.shader->material();
  uniform_[0] = material.uniformOpacity().value_or(0);
  if (!material.layers().glass) return;
  SurfacePoints points;
  Hit hit = object.hitAt({0, 0, Vec2f(1.0F / 3)}, kMidShutter);
  hit.footprint = longestEdgeOf(object.triangleAt(0, kMidShutter));
  addHitPoint(object, hit, material.glassInputs(), points);
  MaterialProgram::GlassColumns glass;
  material.evaluateGlass(points, glass);
  for (int i = 0; i < 3; ++i) std::tie(uniform_[1 + i], absorption_[i]) = std::pair(glass[i][0], glass[3 + i][0]);
}

void OpacityMap::evaluate(const RayObject& object, int firstTriangle, int endTriangle) {
  const MaterialProgram& material = object.shader->material();
  const SurfaceInputs inputs = material.opacityInputs() | material.glassInputs();
  SurfacePoints points;
  size_t next = lattices_[firstTriangle].first;
  const auto flush = [&] {
    Column opacities;
    MaterialProgram::GlassColumns glass;
    material.evaluateOpacity(points, opacities);
    material.evaluateGlass(points, glass);
    for (int plane = 0; plane < 4; ++plane) {
      const Column& values = plane == 0 ? opacities : glass[plane - 1];
      for (int i = 0; i < points.count && !planes_[plane].empty(); ++i) {
        planes_[plane][next + i] = uint8_t(std::lrint(std::clamp(values[i], 0.0F, 1.0F) * 255));
      }
    }
    next += points.count;
    points.count = 0;
  };
  for (int triangle = firstTriangle; triangle < endTriangle; ++triangle) {
    const int segments = lattices_[triangle].segments;
    const Triangle corners = object.triangleAt(triangle, kMidShutter);
    Hit hit = object.hitAt({0, triangle}, kMidShutter);
    hit.footprint = 0.7F * longestEdgeOf(corners) / float(segments);
    for (int row = 0; row <= segments; ++row) {
      for (int column = 0; column + row <= segments; ++column) {
        hit.weights = Vec2f(float(column), float(row)) / float(segments);
        hit.position = mixCorners(corners, hit.weights);
        addHitPoint(object, hit, inputs, points);
        if (points.count == kMaxPoints) flush();
      }
    }
  }
  flush();
}

float OpacityMap::at(int plane, int triangle, const Vec2f& weights) const {
  if (planes_[plane].empty()) return uniform_[plane];
  const Lattice& lattice = lattices_[triangle];
  const auto segments = float(lattice.segments);
  const float x = weights.x > 0 ? std::min(weights.x, 1.0F) * segments : 0,
              y = weights.y > 0 ? std::min(weights.y, 1.0F) * segments : 0;
  const int row = std::min(int(y), lattice.segments - 1), column = std::min(int(x), lattice.segments - 1 - row);
  const auto value = [&](int across, int above) {
    return float(planes_[plane][lattice.indexOf(column + across, row + above)]);
  };
  const Vec2f inCell(x - float(column), y - float(row));
  // 1 in the cell's upper triangle. Arithmetic and not a branch, which would be mispredicted.
  const int up = int(inCell.x + inCell.y > 1) & int(column + row + 1 < lattice.segments);
  const Vec2f fromCorner(std::abs(inCell.x - float(up)), std::abs(inCell.y - float(up)));
  return mixCorners<float>({value(up, up), value(1 - up, up), value(up, 1 - up)}, fromCorner) / 255;
}

}  // namespace olema
