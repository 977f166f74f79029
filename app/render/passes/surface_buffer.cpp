#include "app/render/passes/surface_buffer.h"

#include "raster/film/hierarchical_z.h"

namespace olema {

void SurfaceBuffer::start(const PreparedFrame& frame, const Rect& region, VertexValues values) {
  frame_ = &frame;
  region_ = region;
  wanted_ = std::move(values);
  inverseDepth_.assign(region.area(), 0);
  ranks_.assign(region.area(), 0);
  instances_.assign(region.area(), kNothing);
  values_.resize(region.area() * wanted_.count);
}

void SurfaceBuffer::draw(ObjectRange objects) {
  frame_->startSplitting(
      splitter_, region_, [this](const ScreenBound& bound) { return hides(bound); }, objects);
  while (splitter_.next(batch_)) {
    dice(batch_);
    see(batch_, grid_);
  }
}

SurfaceInputs SurfaceBuffer::inputsFor(const Batch& batch) const {
  return wanted_.inputs(batch.instance) | frame_->shaderOf(batch.instance).material().opacityInputs();
}

void SurfaceBuffer::dice(const Batch& batch) {
  const SurfaceInputs inputs = inputsFor(batch);
  dicer_.dice(*frame_->instances()[batch.instance], batch.patches, grid_, inputs.normal || inputs.steps.normal);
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

void SurfaceBuffer::see(const Batch& batch, const Grid& grid) {
  const float leastOpacity = frame_->scene().image.passOpacity;
  const MaterialProgram& material = frame_->shaderOf(batch.instance).material();
  const bool cutOut = !material.uniformOpacity();
  if (material.uniformOpacity().value_or(1) < leastOpacity || hides(grid.bound)) return;

  const auto rankOf = [&](const CentreHit& hit) { return hit.inverseDepth * (hit.back ? grid.backBias : 1); };
  listCentreHits({grid, 0, frame_->setup().projection, region_}, hits_);
  straightenIfOrthographic(grid, frame_->setup().projection, hits_);
  std::erase_if(
      hits_, [&](const CentreHit& hit) { return rankOf(hit) < ranks_[hit.pixel] || (hit.back && !grid.doubleSided); });
  if (hits_.empty()) return;

  std::span<const Column* const> columns;
  if (cutOut || wanted_.count > 0) {
    // Another's points are shaded with other footprints.
    if (&grid != &grid_) dice(batch);
    const SurfacePoints& points = dicer_.shadingPoints(inputsFor(batch));
    if (cutOut) material.evaluateOpacity(points, opacity_);
    if (wanted_.count > 0) columns = wanted_.find({batch, grid, points});
  }
  for (const CentreHit& hit : hits_) {
    float& rank = ranks_[hit.pixel];
    if (rankOf(hit) < rank || (cutOut && hit.mix(opacity_) < leastOpacity)) continue;
    if (rankOf(hit) == rank && !winsTie(hit, batch.instance, columns)) continue;
    rank = rankOf(hit);
    inverseDepth_[hit.pixel] = hit.inverseDepth;
    instances_[hit.pixel] = batch.instance;
    float* const values = values_.data() + size_t(hit.pixel) * wanted_.count;
    for (size_t i = 0; i < columns.size(); ++i) values[i] = hit.mix(*columns[i]);
    if (wanted_.finish) wanted_.finish(grid, hit, values);
  }
}

/// By anything but the order of drawing.
bool SurfaceBuffer::winsTie(const CentreHit& hit, int instance, std::span<const Column* const> columns) const {
  if (instance != instances_[hit.pixel]) return instance < instances_[hit.pixel];
  for (size_t i = 0; i < columns.size(); ++i) {
    const float ours = hit.mix(*columns[i]), theirs = valuesAt(hit.pixel)[i];
    if (ours != theirs) return ours < theirs;
  }
  return false;
}

}  // namespace olema
