#include "shade/trace/sources/emitter_cells.h"

#include <numeric>

#include "shade/trace/hit_shading.h"

namespace olema {
namespace {

/// For a material that reads the first uvs alone, as most do. That spares placing the many triangles that are dark.
/// `size` is the footprint's, as a fraction of the triangle's.
void addPointInUv(const RayMesh& proxy, int triangle, const Vec2f& weights, float size, SurfacePoints& points) {
  const auto uvOf = [&](int corner) { return proxy.mesh->uvs[proxy.mesh->cornerUvs[proxy.corners[triangle][corner]]]; };
  const std::array uvs{uvOf(0), uvOf(1), uvOf(2)};
  const float width = size * std::sqrt(std::abs((uvs[1] - uvs[0]).cross(uvs[2] - uvs[0])) / 2);
  const int point = points.count++;
  for (int axis = 0; axis < 2; ++axis) {
    points.uv[axis][point] = mixCorners(uvs, weights)[axis];
    points.steps[axis].uv[axis][point] = width;
    points.steps[1 - axis].uv[axis][point] = 0;
  }
}

/// A whole triangle is measured round its middle, and a cell at its corners, so that the rim of a patch counts too.
/// A strip's cells are long, and are measured all along their edges.
std::span<const Vec2f> placesIn(const RayObject& object, const EmitterCell& cell) {
  constexpr float kSliver = 8;
  static constexpr std::array<Vec2f, 1 + kMostPlacesInACell> kPlaces{{{1.0F / 3, 1.0F / 3},
                                                                      {0, 0},
                                                                      {1, 0},
                                                                      {0, 1},
                                                                      {0.25F, 0},
                                                                      {0.5F, 0},
                                                                      {0.75F, 0},
                                                                      {0, 0.25F},
                                                                      {0, 0.5F},
                                                                      {0, 0.75F},
                                                                      {0.25F, 0.75F},
                                                                      {0.5F, 0.5F},
                                                                      {0.75F, 0.25F}}};
  if (cell.size == 1) return std::span(kPlaces).first(1);
  const Triangle corners = object.triangleAt(cell.triangle, kMidShutter);
  const float squared = std::max((corners[1] - corners[0]).length2(), (corners[2] - corners[0]).length2());
  return std::span(kPlaces).subspan(1, squared > kSliver * areaOf(corners) ? kMostPlacesInACell : 3);
}

}  // namespace

EmitterCell EmitterCell::of(int triangle, int side, int index) {
  const int column = index % side, row = index / side;
  const float size = 1 / float(side);
  if (column + row < side) return {triangle, Vec2f(float(column), float(row)) * size, size};
  return {triangle, Vec2f(float(side - column), float(side - row)) * size, -size};
}

int EmitterCell::indexAt(int side, const Vec2f& weights) {
  const Vec2f place = weights * float(side);
  const int column = std::clamp(int(place.x), 0, side - 1), row = std::clamp(int(place.y), 0, side - 1 - column);
  const bool isTurned = column + row < side - 1 && place.x + place.y > float(column + row + 1);
  return isTurned ? side * side - 1 - (row * side + column) : row * side + column;
}

EmitterCells::EmitterCells(const RayObject& object, int wanted) : count_(int(object.mesh().vertices.size())) {
  if (wanted < 4 || !isUneven(object)) return;
  // In the object's own space, which spares placing the triangles of a dense mesh that needs no cutting.
  const RayMesh& mesh = object.mesh();
  const std::vector<Vec3f>& positions = mesh.poses[0]->positions;
  std::vector<float> areas(count_);
  std::ranges::transform(mesh.vertices, areas.begin(), [&](const Imath::V3i& at) {
    return areaOf({positions[at.x], positions[at.y], positions[at.z]});
  });
  const auto cellArea = float(std::accumulate(areas.begin(), areas.end(), 0.0) / wanted);
  const auto largest = std::ranges::max_element(areas);
  if (!std::isnormal(cellArea) || *largest < 4 * cellArea) return;
  width_ = std::sqrt(cellArea / *largest * areaOf(object.triangleAt(int(largest - areas.begin()), kMidShutter)));
  firsts_ = {0};
  for (const float area : areas) {
    const int side = std::max(int(std::sqrt(area / cellArea)), 1);
    firsts_.push_back(firsts_.back() + side * side);
  }
  count_ = firsts_.back();
}

bool EmitterCells::isUneven(const RayObject& object) {
  return object.shader->material().inputsFor(MaterialProgram::Parameters::kEmission) != SurfaceInputs();
}

void EmitterCells::list(int first, std::span<EmitterCell> cells) const {
  int triangle = isCut() ? int(std::ranges::upper_bound(firsts_, first) - firsts_.begin()) - 1 : 0;
  for (int index = first; EmitterCell & cell : cells) {
    triangle += int(isCut() && index == firsts_[triangle + 1]);
    cell = isCut() ? EmitterCell::of(triangle, sideOf(triangle), index - firsts_[triangle])
                   : EmitterCell{index, Vec2f(0), 1};
    ++index;
  }
}

void measureCells(const RayObject& object, std::span<const EmitterCell> cells, std::span<float> brightnesses) {
  const MaterialProgram& material = object.shader->material();
  const SurfaceInputs inputs = material.inputsFor(MaterialProgram::Parameters::kEmission);
  const bool readsOnlyUv = inputs == SurfaceInputs{.uv = true, .steps = {.uv = inputs.steps.uv}};
  SurfacePoints points;
  std::array<size_t, kCellsAtOnce> counts;
  for (size_t i = 0; const EmitterCell& cell : cells) {
    const std::span places = placesIn(object, cell);
    counts[i++] = places.size();
    const float size = std::min(2 * std::abs(cell.size), 1.0F);
    for (const Vec2f& place : places) {
      if (readsOnlyUv) {
        addPointInUv(object.mesh(), cell.triangle, cell.at(place), size, points);
        continue;
      }
      Hit hit = object.hitAt({0, cell.triangle, cell.at(place)}, kMidShutter);
      hit.footprint = size * std::sqrt(areaOf(object.triangleAt(cell.triangle, kMidShutter)));
      addHitPoint(object, hit, inputs, points);
    }
  }
  MaterialProgram::Columns columns;
  const auto emission = material.evaluateParameters(points, MaterialProgram::Parameters::kEmission, columns).emission;
  for (size_t i = 0, point = 0; i < cells.size(); ++i) {
    brightnesses[i] = 0;
    for (const size_t end = point + counts[i]; point < end; ++point) {
      const Vec3f color(emission[0].at(point), emission[1].at(point), emission[2].at(point));
      brightnesses[i] += brightness(clampedColor(color, 1e30F)) / float(counts[i]);
    }
  }
}

float areaOf(const Triangle& corners) {
  return float(Vec3d(corners[1] - corners[0]).cross(Vec3d(corners[2] - corners[0])).length() / 2);
}

}  // namespace olema
