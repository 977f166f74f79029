#include "tessellate/dice/point_mover.h"

#include "tessellate/dice/surface_sampler.h"

namespace olema {

void PointMover::start(const Instance& instance, const Grid& grid, const SurfacePoints& middle,
                       const SurfaceInputs& inputs) {
  instance_ = &instance;
  grid_ = &grid;
  middle_ = &middle;
  inputs_ = inputs;
  moved_ = middle;
  if (instance.deforms()) middle.lattice->findSteps(middle.position, middleEdges_[0], middleEdges_[1]);
}

const SurfacePoints& PointMover::at(float time) {
  const std::vector<Mat4d>& placings = instance_->placings();
  const float along = time * float(placings.size() - 1), fraction = along - std::floor(along);
  const auto key = size_t(along);
  movePositions(key, fraction);
  turnWithObject(placings[key] * (1 - fraction) + placings[key + 1] * fraction);
  if (instance_->deforms()) turnWithLattice();
  if (inputs_.steps.normal) moved_.lattice->findTurns(moved_.normal, moved_.steps[0].normal, moved_.steps[1].normal);
  return moved_;
}

void PointMover::movePositions(size_t key, float fraction) {
  const auto find = [&](size_t index, Column3& to) {
    const Column3& raster = grid_->unwarpedKey(int(index));
    transformPoints(instance_->rasterToWorld()[index], raster, moved_.count, to);
  };
  Column3 next;
  find(key, moved_.position);
  find(key + 1, next);
  for (int axis = 0; axis < 3; ++axis) {
    Column& position = moved_.position[axis];
    for (int i = 0; i < moved_.count; ++i) position[i] += (next[axis][i] - position[i]) * fraction;
  }
}

void PointMover::turnWithObject(const Mat4d& placing) {
  Affine turn(instance_->placing().inverse() * placing);
  turn.origin = Vec3f(0);
  turnNormals(Affine((placing.inverse() * instance_->placing()).transposed()), middle_->normal, moved_.count,
              moved_.normal);
  for (int direction = 0; direction < 2 && inputs_.steps.position; ++direction) {
    transformPoints(turn, middle_->steps[direction].position, moved_.count, moved_.steps[direction].position);
  }
  for (int i = 0; i < moved_.count && inputs_.tangent; ++i) {
    const Vec3f tangent = turn({middle_->tangent[0][i], middle_->tangent[1][i], middle_->tangent[2][i]});
    for (int axis = 0; axis < 3; ++axis) moved_.tangent[axis][i] = tangent[axis];
  }
}

/// A normal keeps its angles to its quad. One whose quad has collapsed is left as the object turned it.
void PointMover::turnWithLattice() {
  moved_.lattice->findSteps(moved_.position, edges_[0], edges_[1]);
  for (int i = 0; i < moved_.count; ++i) {
    const auto axesOf = [&](const std::array<Column3, 2>& edges) {
      const Vec3f along = unit(pointOf(edges[0], i)), out = along.cross(unit(pointOf(edges[1], i)));
      const Vec3f normal = out.length2() > 1e-4F ? unit(out) : Vec3f(0);
      return std::array{along, normal.cross(along), normal};
    };
    const std::array from = axesOf(middleEdges_), to = axesOf(edges_);
    if (from[2] == Vec3f(0) || to[2] == Vec3f(0)) continue;
    const Vec3f normal = pointOf(middle_->normal, i);
    setPoint(moved_.normal, i, to[0] * normal.dot(from[0]) + to[1] * normal.dot(from[1]) + to[2] * normal.dot(from[2]));
  }
}

}  // namespace olema
