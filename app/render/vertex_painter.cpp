// REYES shading: each vertex once, at mid-shutter, whether or not a sample then sees it.
#include "app/render/painter.h"
#include "tessellate/dice/receivers.h"

namespace olema {
namespace {

class VertexPainter final : public Painter {
 public:
  explicit VertexPainter(const PreparedFrame& frame) : frame_(frame) {}

  void start(Subject subject, const SamplePattern& /*pattern*/) override { subject_ = subject; }

  void paint(GridSlot& slot, const SurfaceInputs& also) const override {
    const Shader& shader = frame_.shaderOf(slot.batch.instance);
    const bool colors = subject_ == Subject::kColors;
    slot.points = &slot.dicer.shadingPoints((colors ? shader.inputs() : shader.material().opacityInputs()) | also);
    colors ? shade(shader, slot) : paintIndex(shader.material(), slot);
    slot.opaque = shader.material().uniformOpacity() == 1 || isOpaque(*slot.grid);
  }

  void admit(GridSlot& /*slot*/) override {}

  void drawLayers(GridSlot& slot, SampleBuffer& samples, Layers& layers) override {
    layers.draw(frame_.rasterizer(), *slot.grid, samples, slot.tally.counters);
  }

  void finish(SampleBuffer& /*samples*/, const ImportanceMap* /*important*/, Counters& /*counters*/) override {}

 private:
  void shade(const Shader& shader, GridSlot& slot) const {
    Grid& grid = *slot.grid;
    slot.receivers.shadows = frame_.shadows();
    if (shader.receivesShadows()) {
      describeReceivers(*slot.instance, slot.batch.patches, grid, *slot.points, slot.receivers);
    }
    shader.shade(*slot.points, grid.frontColors(), grid.doubleSided ? grid.backColors() : nullptr, &slot.receivers);
    slot.tally.counters.shadingSamples += grid.vertexCount;
  }

  static void paintIndex(const MaterialProgram& material, GridSlot& slot) {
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

std::unique_ptr<Painter> makeVertexPainter(const PreparedFrame& frame) {
  return std::make_unique<VertexPainter>(frame);
}

}  // namespace olema
