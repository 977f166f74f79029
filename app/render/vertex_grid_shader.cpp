// REYES shading: each vertex at mid-shutter, or once for each slice of the shutter, unless it is known to be unseen.
#include "app/render/grid_shader.h"
#include "app/render/shaded_vertices.h"
#include "app/render/sliced_drawing.h"

namespace olema {
namespace {

class VertexGridShader final : public GridShader {
 public:
  explicit VertexGridShader(const PreparedFrame& frame) : frame_(frame) {}

  void start(Subject subject, const SamplePattern& /*pattern*/) override { subject_ = subject; }

  void shade(GridSlot& slot, const SurfaceInputs& also) const override {
    const Shader& shader = frame_.shaderOf(slot.batch.instance);
    const bool colors = subject_ == Subject::kColors;
    if (slot.grid->runs.empty()) {
      slot.opaque = true;
      return;
    }
    if (isShadedAsDrawn(slot)) {
      slot.points = &slot.dicer.shadingPoints(SlicedShader::inputsFor(shader) | also);
      slot.grid->colors.fill({});
      slot.opaque = false;
      return;
    }
    slot.points = &slot.dicer.shadingPoints((colors ? shader.inputs() : shader.material().opacityInputs()) | also);

    if (colors) {
      shadeColors(shader, slot);
    } else {
      writeIndex(shader.material(), slot);
    }
    slot.opaque = shader.isOpaque() || isOpaque(*slot.grid);
  }

  void prepareToRasterize(GridSlot& /*slot*/) override {}

  void drawLayers(GridSlot& slot, SampleBuffer& samples, Layers& layers) override {
    if (!isShadedAsDrawn(slot)) return layers.draw(frame_.rasterizer(), *slot.grid, samples, slot.workStats.counters);
    if (!sliced_) sliced_ = std::make_unique<SlicedDrawing>(frame_);
    sliced_->draw(slot, samples, layers);
  }

  void finish(SampleBuffer& /*samples*/, const ImportanceMap* /*important*/, WorkStats& /*workStats*/) override {}

 private:
  [[nodiscard]] bool isShadedAsDrawn(const GridSlot& slot) const {
    return subject_ == Subject::kColors && SlicedDrawing::isNeeded(frame_, slot.batch.instance);
  }

  void shadeColors(const Shader& shader, GridSlot& slot) const {
    ShadedVertices shaded(slot, shader);
    frame_.shade({slot.batch.instance, shaded.pick(*slot.points, shader.inputs()), shaded.front(), shaded.back()},
                 slot.workStats);
    shaded.spreadColors();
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
  std::unique_ptr<SlicedDrawing> sliced_;
};

}  // namespace

std::unique_ptr<GridShader> makeVertexGridShader(const PreparedFrame& frame) {
  return std::make_unique<VertexGridShader>(frame);
}

}  // namespace olema
