// REYES shading: each vertex once, at mid-shutter, whether or not a sample then sees it.
#include "app/render/grid_shader.h"

namespace olema {
namespace {

class VertexGridShader final : public GridShader {
 public:
  explicit VertexGridShader(const PreparedFrame& frame) : frame_(frame) {}

  void start(Subject subject, const SamplePattern& /*pattern*/) override { subject_ = subject; }

  void shade(GridSlot& slot, const SurfaceInputs& also) const override {
    const Shader& shader = frame_.shaderOf(slot.batch.instance);
    const bool colors = subject_ == Subject::kColors;
    slot.points = &slot.dicer.shadingPoints((colors ? shader.inputs() : shader.material().opacityInputs()) | also);
    colors ? shadeColors(slot) : writeIndex(shader.material(), slot);
    slot.opaque = shader.isOpaque() || isOpaque(*slot.grid);
  }

  void prepareToRasterize(GridSlot& /*slot*/) override {}

  void drawLayers(GridSlot& slot, SampleBuffer& samples, Layers& layers) override {
    layers.draw(frame_.rasterizer(), *slot.grid, samples, slot.workStats.counters);
  }

  void finish(SampleBuffer& /*samples*/, const ImportanceMap* /*important*/, WorkStats& /*workStats*/) override {}

 private:
  void shadeColors(GridSlot& slot) const {
    Grid& grid = *slot.grid;
    frame_.shade(
        {slot.batch.instance, *slot.points, grid.frontColors(), grid.doubleSided ? grid.backColors() : nullptr},
        slot.workStats);
  }

  static void writeIndex(const MaterialProgram& material, GridSlot& slot) {
    Column opacity;
    material.evaluateOpacity(*slot.points, opacity);
    for (int i = 0; i < slot.grid->vertexCount; ++i) {
      slot.grid->frontColors()[i] =
          slot.grid->backColors()[i] = {float(slot.batch.instance), 0, 0, std::clamp(opacity[i], 0.0F, 1.0F)};
    }
  }

  const PreparedFrame& frame_;
  Subject subject_ = Subject::kColors;
};

}  // namespace

std::unique_ptr<GridShader> makeVertexGridShader(const PreparedFrame& frame) {
  return std::make_unique<VertexGridShader>(frame);
}

}  // namespace olema
