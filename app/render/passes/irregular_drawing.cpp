#include "app/render/passes/irregular_drawing.h"

namespace olema {

void IrregularDrawing::draw(const PreparedFrame& frame, std::span<const IrregularZ::Point> points, const Visit& visit) {
  const float leastOpacity = frame.scene().image.passOpacity;
  depths_.reset(frame.setup().projection, points);
  frame.startSplitting(splitter_, depths_.window(), [&](const ScreenBound& bound) { return depths_.hides(bound); });
  while (splitter_.next(batch_)) {
    const MaterialProgram& material = frame.shaderOf(batch_.instance).material();
    if (material.uniformOpacity().value_or(1) < leastOpacity) continue;
    const SurfaceInputs inputs = material.opacityInputs();
    dicer_.dice(*frame.instances()[batch_.instance], batch_.patches, grid_, inputs.normal || inputs.steps.normal);
    if (depths_.hides(grid_.bound)) continue;

    depths_.listHits(grid_, hits_);
    if (!grid_.doubleSided) std::erase_if(hits_, [](const CentreHit& hit) { return hit.back; });
    if (!material.uniformOpacity() && !hits_.empty()) {
      material.evaluateOpacity(dicer_.shadingPoints(inputs), opacity_);
      std::erase_if(hits_, [&](const CentreHit& hit) { return hit.mix(opacity_) < leastOpacity; });
    }
    if (!hits_.empty()) visit(batch_, grid_, hits_, depths_);
  }
}

}  // namespace olema
