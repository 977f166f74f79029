#include "app/render/passes/surface_buffer.h"

#include "raster/film/hierarchical_z.h"

namespace olema {

void SurfaceBuffer::draw(const PreparedFrame& frame, const Rect& region, const VertexValues& values,
                         ObjectRange objects) {
  region_ = region;
  valueCount_ = values.count;
  inverseDepth_.assign(region.area(), 0);
  ranks_.assign(region.area(), 0);
  instances_.assign(region.area(), kNothing);
  values_.resize(region.area() * valueCount_);

  frame.startSplitting(
      splitter_, region, [this](const ScreenBound& bound) { return hides(bound); }, objects);
  while (splitter_.next(batch_)) {
    const SurfaceInputs inputs =
        values.inputs(batch_.instance) | frame.shaderOf(batch_.instance).material().opacityInputs();
    dicer_.dice(*frame.instances()[batch_.instance], batch_.patches, grid_, inputs.normal || inputs.steps.normal);
    if (!hides(grid_.bound)) drawGrid(frame, values, inputs);
  }
}

bool SurfaceBuffer::hides(const ScreenBound& bound) const {
  const Rect pixels = bound.pixels.clippedTo(region_);
  const float nearest = greatestInverseDepth(bound.nearest);
  for (int y = pixels.y0; y < pixels.y1 && !pixels.empty(); ++y) {
    const float* row = &ranks_[size_t(y - region_.y0) * region_.width() + pixels.x0 - region_.x0];
    if (std::any_of(row, row + pixels.width(), [&](float inverseDepth) { return inverseDepth <= nearest; })) {
      return false;
    }
  }
  return true;
}

void SurfaceBuffer::drawGrid(const PreparedFrame& frame, const VertexValues& values, const SurfaceInputs& inputs) {
  const float leastOpacity = frame.scene().image.passOpacity;
  const MaterialProgram& material = frame.shaderOf(batch_.instance).material();
  const bool cutOut = !material.uniformOpacity();
  if (material.uniformOpacity().value_or(1) < leastOpacity) return;

  listCentreHits({grid_, 0, frame.setup().projection, region_}, hits_);
  std::erase_if(
      hits_, [&](const CentreHit& hit) { return rankOf(hit) < ranks_[hit.pixel] || (hit.back && !grid_.doubleSided); });
  if (hits_.empty()) return;

  const SurfacePoints& points = dicer_.shadingPoints(inputs);
  if (cutOut) material.evaluateOpacity(points, opacity_);
  const auto columns = values.count > 0 ? values.find({batch_, grid_, points}) : std::span<const Column* const>();
  for (const CentreHit& hit : hits_) {
    float& rank = ranks_[hit.pixel];
    if (rankOf(hit) < rank || (cutOut && hit.mix(opacity_) < leastOpacity)) continue;
    if (rankOf(hit) == rank && !winsTie(hit, columns)) continue;
    rank = rankOf(hit);
    inverseDepth_[hit.pixel] = hit.inverseDepth;
    instances_[hit.pixel] = batch_.instance;
    for (size_t i = 0; i < columns.size(); ++i) values_[hit.pixel * valueCount_ + i] = hit.mix(*columns[i]);
  }
}

/// By anything but the order of drawing.
bool SurfaceBuffer::winsTie(const CentreHit& hit, std::span<const Column* const> columns) const {
  if (batch_.instance != instances_[hit.pixel]) return batch_.instance < instances_[hit.pixel];
  for (size_t i = 0; i < columns.size(); ++i) {
    const float ours = hit.mix(*columns[i]), theirs = valuesAt(hit.pixel)[i];
    if (ours != theirs) return ours < theirs;
  }
  return false;
}

}  // namespace olema
