#include "app/render/sliced_shader.h"

#include "raster/film/color_sum.h"

namespace olema {

void SlicedShader::start(GridSlot& slot) {
  slot_ = &slot;
  shader_ = &frame_.shaderOf(slot.batch.instance);
  moment_ = nullptr;
  points_ = &shaded_.emplace(slot, *shader_).pick(*slot.points, inputsFor(*shader_));
  const bool hasSlices = slot.instance->shadingTimes() > 1, moves = hasSlices && !slot.instance->isShadedInPlace();
  if (moves) mover_.start(*slot.instance, *slot.grid, *slot.points, shader_->inputs());
  appearance_ = shader_->material().evaluate(*points_, columns_);
  if (shader_->isTraced()) findLight(frame_.light().whole(), averageLight_, nullptr);
  changes_ = moves || (hasSlices && (frame_.shot().lampsMove || frame_.light().mayChangeAt(*points_)));
}

void SlicedShader::shadeUnchanging() { shadeIn(averageLight_, {0, 1}); }

void SlicedShader::shade(int slice) {
  const Interval span = spanOf(slice);
  const float time = (span.low + span.high) / 2;
  // Slices may be more than moments, or fewer.
  const TracedLight* moment =
      shader_->isTraced() ? frame_.light().during(slot_->batch.instance, *slot_->instance, slice) : nullptr;
  const bool isNewMoment = std::exchange(moment_, moment) != moment && moment != nullptr;
  if (isNewMoment) {
    moveTo(moment->context.now());
    findLight(*moment, light_, &averageLight_);
  }
  if (!isNewMoment || moment->context.now() != time) moveTo(time);
  shadeIn(moment != nullptr ? light_ : averageLight_, span);
}

void SlicedShader::moveTo(float time) {
  if (slot_->instance->isShadedInPlace()) return;
  points_ = &shaded_->pick(mover_.at(time), inputsFor(*shader_));
  appearance_ = shader_->material().evaluateMoved(*points_, columns_);
}

/// Null for an orthographic camera. A point that is shaded in place and keeps its light keeps its eye too, so that its
/// colour does not depend on whether the rest of its grid changes.
const Column3* SlicedShader::eyesAt(float time) {
  const Camera& camera = frame_.shot().camera;
  if (camera.isOrthographic()) return nullptr;
  const Vec3f eye(camera.pose.at(camera.timeAt(time)).eye() - camera.eye());
  const bool allChange = !slot_->instance->isShadedInPlace() || frame_.shot().lampsMove;
  for (int i = 0; i < points_->count; ++i) {
    setPoint(eyes_, i, allChange || (moment_ != nullptr && !light_.isUnmatched[i]) ? eye : Vec3f(0));
  }
  return &eyes_;
}

Refocuser::Shading SlicedShader::lastShading() const {
  return {moment_ != nullptr ? *moment_ : frame_.light().whole(),
          *shaded_,
          {*shader_, *points_, appearance_, moment_ != nullptr ? light_ : averageLight_, eyes_, exposure_}};
}

void SlicedShader::shadeIn(const IncidentSides& light, Interval span) {
  exposure_ = span;
  shader_->shade(*points_, appearance_, light, shaded_->front(), shaded_->back(), eyesAt((span.low + span.high) / 2),
                 span);
  shaded_->spreadColors();
  slot_->workStats.counters.shadingSamples += points_->count;
}

void SlicedShader::shadeMean() {
  Grid& grid = *slot_->grid;
  const RowScan& scan = frame_.setup().projection.scan();
  const float exposure = std::max(scan.exposure, 1e-3F);
  decltype(grid.colors) sums{};
  for (int slice = 0; slice < grid.slices; ++slice) {
    shade(slice);
    const Interval span = spanOf(slice);
    for (int i = 0; i < grid.vertexCount; ++i) {
      const Vec3f p = pointOf(grid.keys[0], i);
      const float opens = std::min(scan.delayAt(p.y / std::max(p.z, 1e-20F)), 1 - exposure);
      const float overlap = std::min(span.high, opens + exposure) - std::max(span.low, opens);
      for (int side = 0; side < (grid.doubleSided ? 2 : 1) && overlap > 0; ++side) {
        addTo(sums[side * Grid::kColumnSize + i], grid.colors[side * Grid::kColumnSize + i], overlap / exposure);
      }
    }
  }
  // Rounding must not make the opaque a little clear.
  for (int i = 0; i < grid.vertexCount; ++i) sums[i].a = sums[i].a > 0.999F ? 1 : sums[i].a;
  grid.colors = sums;
}

void SlicedShader::findLight(const TracedLight& light, IncidentSides& sides, const IncidentSides* fallback) const {
  const SurfacePoints& points = *points_;
  const Column3& litNormal = appearance_.normalsOf(Lobe::kBase, points.normal);
  findChargedLight(light, {slot_->batch.instance, points.count, points.position, points.normal, appearance_, litNormal},
                   sides, fallback, slot_->workStats);
}

}  // namespace olema
