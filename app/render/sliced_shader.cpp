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
  const auto slices = float(slot_->instance->shadingTimes());
  grid.exposure = {float(slice) / slices, float(slice + 1) / slices};
  const float time = (float(slice) + 0.5F) / slices;

  const SurfacePoints* points = nullptr;
  Appearance appearance;
  const auto moveTo = [&](float when) {
    points = &mover_.at(when);
    appearance = shader_->material().evaluate(*points, columns_);
  };
  // Slices may be more than moments, or fewer.
  const TracedLight* moment = shader_->isTraced() ? &frame_.light().during(*slot_->instance, slice) : nullptr;
  if (std::exchange(moment_, moment) != moment) {
    moveTo(moment->context.now());
    findLight(*moment, *points, appearance, light_, &averageLight_);
  }
  if (points == nullptr || moment->context.now() != time) moveTo(time);
  shader_->shade(*points, appearance, light_, grid.frontColors(), grid.doubleSided ? grid.backColors() : nullptr,
                 nullptr, grid.exposure);
  slot_->workStats.counters.shadingSamples += points->count;
}

void SlicedShader::shadeMean() {
  Grid& grid = *slot_->grid;
  const int slices = slot_->instance->shadingTimes();
  decltype(grid.colors) sums{};
  for (int slice = 0; slice < slices; ++slice) {
    shade(slice);
    for (int side = 0; side < (grid.doubleSided ? 2 : 1); ++side) {
      const int first = side * Grid::kColumnSize;
      for (int i = first; i < first + grid.vertexCount; ++i) addTo(sums[i], grid.colors[i], 1 / float(slices));
    }
  }
  grid.colors = sums;
  grid.exposure = {0, 1};
}

void SlicedShader::findLight(const TracedLight& light, const SurfacePoints& points, const Appearance& appearance,
                             IncidentSides& sides, const IncidentSides* fallback) const {
  const Column3& litNormal = appearance.normal != nullptr ? *appearance.normal : points.normal;
  findChargedLight(light, {slot_->batch.instance, points.count, points.position, points.normal, appearance, litNormal},
                   sides, fallback, slot_->workStats);
}

}  // namespace olema
