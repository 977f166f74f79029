#include "tessellate/dice/dicer.h"

#include "tessellate/surface/attributes.h"

namespace olema {

void Dicer::dice(const Instance& instance, std::span<const Patch> patches, Grid& grid, bool withNormals) {
  instance_ = &instance;
  patches_ = patches;
  singles_ = SingleQuads(patches);
  listQuads(patches, singles_, instance.shot().settings.micropolygons == RenderSettings::Micropolygons::kTriangles,
            grid);
  listLatticePoints(patches, apronOf(instance), lattice_.where);
  // Long edges move far when they are snapped, so their normals must go with them.
  if (instance.rate().longest > 0) snapBorderPoints(patches, lattice_.where);
  listBorderPoints(patches, borderIndices_, border_.where);
  const Column3& middle = stitch(lattice_.sample(instance, withNormals), border_.sample(instance, false), positions_);

  grid.keyCount = int(instance.keys().size());
  if (int(grid.keys.size()) < grid.keyCount) grid.keys.resize(grid.keyCount);
  for (int key = 0; key < grid.keyCount; ++key) {
    const Column3& positions =
        instance.deforms() ? stitch(lattice_.sampleKey(instance, key), border_.sampleKey(instance, key), keyPositions_)
                           : middle;
    transformPoints(instance.keys()[key], positions, grid.vertexCount, grid.keys[key]);
  }
  grid.slices = instance.shadingTimes();
  grid.viewBudget = instance.viewBudget();
  grid.doubleSided = instance.doubleSided();
  grid.mirrored = instance.mirrored();
  warpGrid(grid, instance.shot().projection.warp());
  measureGrid(grid, instance.shot().projection);
}

/// Returns the lattice with its border replaced, in the grid's order: itself, or `spare` if it has an apron to lose.
Column3& Dicer::stitch(Column3& lattice, const Column3& border, Column3& spare) const {
  const bool hasApron = apronOf(*instance_) > 0;
  if (hasApron) trimAprons(patches_, lattice, spare);
  Column3& stitched = hasApron ? spare : lattice;
  for (int i = 0; i < border_.where.count; ++i) {
    for (int axis = 0; axis < 3; ++axis) stitched[axis][borderIndices_[i]] = border[axis][i];
  }
  singles_.pack(stitched);
  return stitched;
}

const SurfacePoints& Dicer::shadingPoints(const SurfaceInputs& wanted) {
  FacePoints& where = lattice_.where;
  const bool hasApron = apronOf(*instance_) > 0;
  SurfacePoints& points = hasApron ? shaded_ : lattice_.points;
  Column3& normals = hasApron ? normals_ : lattice_.normals;
  if (hasApron) {
    if (wanted.normal) findLatticeNormals(patches_, lattice_.displaced, lattice_.normals, normals);
    if (wanted.objectPosition) {
      trimAprons(patches_, lattice_.points.objectPosition, points.objectPosition);
      singles_.pack(points.objectPosition);
    }
    listLatticePoints(patches_, 0, where);
  }
  if (wanted.normal) singles_.pack(normals);
  findInputSteps(wanted.steps, points);
  if (wanted.anyAttribute()) {
    snapBorderPoints(patches_, where);
    for (ColumnOf<int32_t>* column : {&where.face, &where.u, &where.v}) singles_.pack(*column);
  }
  fillInputs(*instance_, instance_->details(), wanted, where, hasApron ? positions_ : points.objectPosition, normals,
             points);
  hasStretches_ = wanted.steps.normal;
  if (wanted.steps.normal) {
    Column3 &across = points.steps[0].normal, &up = points.steps[1].normal;
    findSteps(points.position, across, up);
    const float widthPerDistance = std::min(instance_->rate().sharp, 1.0F) / instance_->shot().projection.focal();
    findStretches(points.position, across, widthPerDistance, points.count, stretches_[0]);
    findStretches(points.position, up, widthPerDistance, points.count, stretches_[1]);
    findTurns(points.normal, across, up);
    // A sliver's own footprint would take many probes of a fine mip level, to find detail that its pixel cannot show.
    for (int direction = 0; direction < 2 && wanted.steps.uv; ++direction) {
      stretchSteps(stretches_[direction], where.count, points.steps[direction].uv);
    }
  }
  points.lattice = this;
  return points;
}

void Dicer::findTurns(const Column3& normals, Column3& across, Column3& up) const {
  findSteps(normals, across, up);
  if (!hasStretches_) return;
  stretchSteps(stretches_[0], lattice_.where.count, across);
  stretchSteps(stretches_[1], lattice_.where.count, up);
}

void Dicer::findSteps(const Column3& values, Column3& across, Column3& up) const {
  for (int axis = 0; axis < 3; ++axis) {
    findLatticeSteps(patches_.first(patches_.size() - singles_.count()), values[axis], across[axis], up[axis]);
    singles_.findSteps(values[axis], across[axis], up[axis]);
  }
}

/// They are taken on the even lattice, since snapping its border collapses some edges and stretches others.
void Dicer::findInputSteps(const SurfaceInputs::Steps& wanted, SurfacePoints& points) {
  const FacePoints& where = lattice_.where;
  SurfacePoints& even = border_.points;
  const auto differentiate = [&](const auto& values, auto member) {
    for (size_t axis = 0; axis < values.size(); ++axis) {
      Column &across = (points.steps[0].*member)[axis], &up = (points.steps[1].*member)[axis];
      findLatticeSteps(patches_, values[axis], across, up);
      singles_.pack(across);
      singles_.pack(up);
    }
  };
  using Steps = SurfaceSteps<Column>;
  evaluateAttributes({instance_->topology(), instance_->pose(), instance_->details()}, where,
                     {.uv = wanted.uv, .secondUv = wanted.secondUv}, even);
  if (wanted.uv) differentiate(even.uv, &Steps::uv);
  if (wanted.secondUv) differentiate(even.secondUv, &Steps::secondUv);
  if (!wanted.objectPosition && !wanted.position) return;

  instance_->surface().evaluate(where, instance_->details(), even.objectPosition, nullptr);
  differentiate(even.objectPosition, &Steps::objectPosition);
  if (!wanted.position) return;
  Affine turn = instance_->toWorld();
  turn.origin = Vec3f(0);
  for (Steps& steps : points.steps) transformPoints(turn, steps.objectPosition, where.count, steps.position);
}

}  // namespace olema
