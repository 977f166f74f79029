#include "shade/trace/rays/opacity_map.h"

#include "shade/trace/hit_shading.h"

namespace olema {
namespace {

float longestEdgeOf(const Triangle& corners) {
  return std::sqrt(std::max(
      {(corners[1] - corners[0]).length2(), (corners[2] - corners[1]).length2(), (corners[0] - corners[2]).length2()}));
}

struct WantedLattice {
  WantedLattice(const Triangle& corners, float spacing) {
    constexpr float kMostSegments = 32768, kFewestAcross = 4;
    const auto edge = [&](int from) { return lengthOf(corners[(from + 1) % 3] - corners[from]); };
    const std::array facing{edge(1), edge(2), edge(0)};
    corner = int(std::ranges::max_element(facing) - facing.begin());
    const auto segmentsOf = [&](int from) {
      return edge(from) > spacing ? std::min(edge(from) / spacing, kMostSegments) : 1;
    };
    segments = {segmentsOf(corner), segmentsOf((corner + 2) % 3)};
    // A blade of grass is clear along its edges, so its card needs values between them.
    const float least = std::min(std::max(segments.x, segments.y), kFewestAcross);
    segments = {std::max(segments.x, least), std::max(segments.y, least)};
  }

  int corner;
  Vec2f segments;
};

bool varies(const MaterialProgram& material) { return !material.uniformOpacity() || !material.hasUniformGlass(); }

}  // namespace

double OpacityMap::valuesWanted(const RayObject& object, float spacing) {
  double total = 0;
  for (int i = 0; i < std::ssize(object.mesh().vertices) && varies(object.shader->material()); ++i) {
    const Vec2f segments = WantedLattice(object.triangleAt(i, kMidShutter), spacing).segments;
    total += segments.x * segments.y;
  }
  return total;
}

OpacityMap::OpacityMap(const RayObject& object, float spacing, float thinning, const ParallelFor& parallelFor) {
  if (object.mesh().vertices.empty()) return;
  measureOnePoint(object);
  const MaterialProgram& material = object.shader->material();
  if (!varies(material)) return;
  for (int i = 0; i < std::ssize(object.mesh().vertices); ++i) {
    const auto [corner, segments] = WantedLattice(object.triangleAt(i, kMidShutter), spacing);
    lattices_.push_back({lattices_.empty() ? 0 : lattices_.back().end(), corner, int(std::ceil(segments.x * thinning)),
                         int(std::ceil(segments.y * thinning))});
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
  std::array<size_t, kMaxPoints> places;
  const auto flush = [&] {
    Column opacities;
    MaterialProgram::GlassColumns glass;
    material.evaluateOpacity(points, opacities);
    material.evaluateGlass(points, glass);
    for (int plane = 0; plane < 4; ++plane) {
      const Column& values = plane == 0 ? opacities : glass[plane - 1];
      for (int i = 0; i < points.count && !planes_[plane].empty(); ++i) {
        planes_[plane][places[i]] = uint8_t(std::lrint(std::clamp(values[i], 0.0F, 1.0F) * 255));
      }
    }
    points.count = 0;
  };
  for (int triangle = firstTriangle; triangle < endTriangle; ++triangle) {
    const Lattice& lattice = lattices_[triangle];
    const Triangle corners = object.triangleAt(triangle, kMidShutter);
    const int next = (lattice.corner + 1) % 3, previous = (lattice.corner + 2) % 3;
    const Vec2f step(1 / float(lattice.columns), 1 / float(lattice.rows));
    Hit hit = object.hitAt({0, triangle}, kMidShutter);
    hit.footprint = 0.7F * std::max(lengthOf(corners[next] - corners[lattice.corner]) * step.x,
                                    lengthOf(corners[previous] - corners[lattice.corner]) * step.y);
    for (int row = 0; row <= lattice.rows; ++row) {
      // Only the cells that touch the triangle are read.
      for (int column = 0; column <= lattice.columns && float(column - 1) * step.x + float(row - 1) * step.y <= 1.001F;
           ++column) {
        Vec3f weights;
        // A value on the border stands for the half of a cell that lies inside.
        weights[next] = std::clamp(float(column), 0.25F, float(lattice.columns) - 0.25F) * step.x;
        weights[previous] = std::clamp(float(row), 0.25F, float(lattice.rows) - 0.25F) * step.y;
        weights[lattice.corner] = 1 - weights[next] - weights[previous];
        hit.weights = nearestToWeights(corners, {weights.y, weights.z});
        hit.position = mixCorners(corners, hit.weights);
        places[points.count] = lattice.indexOf(column, row);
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
  const Vec2f held = withinTriangle(weights);
  const std::array all{held.x, held.y, std::max(1 - held.x - held.y, 0.0F), held.x};
  const float x = all[lattice.corner] * float(lattice.columns), y = all[lattice.corner + 1] * float(lattice.rows);
  const int column = std::min(int(x), lattice.columns - 1), row = std::min(int(y), lattice.rows - 1);
  const auto alongRow = [&](int up) {
    const uint8_t* values = &planes_[plane][lattice.indexOf(column, row + up)];
    return float(values[0]) + float(values[1] - values[0]) * (x - float(column));
  };
  const float below = alongRow(0);
  return (below + (alongRow(1) - below) * (y - float(row))) / 255;
}

}  // namespace olema
