#include "app/render/sliced_shader.h"

#include "raster/film/color_sum.h"

namespace olema {

void SlicedShader::start(GridSlot& slot) {
  slot_ = &slot;
  shader_ = &frame_.shaderOf(slot.batch.instance);
  moment_ = nullptr;
  mover_.start(*slot.instance, *slot.grid, *slot.points, shader_->inputs());
  if (!shader_->isTraced()) return;
  findLight(frame_.light().whole(), *slot.points, shader_->material().evaluate(*slot.points, columns_), averageLight_,
            nullptr);
}

void SlicedShader::shade(int slice) {
  Grid& grid = *slot_->grid;
  const Interval span = spanOf(slice);
  const float time = (span.low + span.high) / 2;

  const SurfacePoints* points = nullptr;
  Appearance appearance;
  const auto moveTo = [&](float when) {
    points = &mover_.at(when);
    appearance = shader_->material().evaluate(*points, columns_);
  };
  // Slices may be more than moments, or fewer.
  const TracedLight* moment =
      shader_->isTraced() ? &frame_.light().during(slot_->batch.instance, *slot_->instance, slice) : nullptr;
  if (std::exchange(moment_, moment) != moment) {
    moveTo(moment->context.now());
    findLight(*moment, *points, appearance, light_, &averageLight_);
  }
  if (points == nullptr || moment->context.now() != time) moveTo(time);
  shader_->shade(*points, appearance, light_, grid.frontColors(), grid.doubleSided ? grid.backColors() : nullptr,
                 nullptr, span);
  slot_->workStats.counters.shadingSamples += points->count;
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

void SlicedShader::findLight(const TracedLight& light, const SurfacePoints& points, const Appearance& appearance,
                             IncidentSides& sides, const IncidentSides* fallback) const {
  const Column3& litNormal = appearance.normal != nullptr ? *appearance.normal : points.normal;
  findChargedLight(light, {slot_->batch.instance, points.count, points.position, points.normal, appearance, litNormal},
                   sides, fallback, slot_->workStats);
}

}  // namespace olema
