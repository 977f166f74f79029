// REYES shading: each vertex at mid-shutter, or once for each slice of the shutter, unless it is known to be unseen.
#include "app/render/grid_shader.h"
#include "app/render/sliced_shader.h"
#include "core/point_subset.h"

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
    if (isSliced(slot)) {
      // Each slice is shaded as it is drawn.
      slot.points = &slot.dicer.shadingPoints(SlicedShader::inputsFor(shader) | also);
      slot.grid->colors.fill({});
      slot.opaque = false;
      return;
    }
    slot.points = &slot.dicer.shadingPoints((colors ? shader.inputs() : shader.material().opacityInputs()) | also);
    if (colors && slot.visible) return shadeVisible(shader, *slot.visible, slot);
    colors ? shadeColors(slot) : writeIndex(shader.material(), slot);
    slot.opaque = shader.isOpaque() || isOpaque(*slot.grid);
  }

  void prepareToRasterize(GridSlot& /*slot*/) override {}

  void drawLayers(GridSlot& slot, SampleBuffer& samples, Layers& layers) override {
    if (isSliced(slot)) return drawSlices(slot, samples, layers);
    layers.draw(frame_.rasterizer(), *slot.grid, samples, slot.workStats.counters);
  }

  void finish(SampleBuffer& /*samples*/, const ImportanceMap* /*important*/, WorkStats& /*workStats*/) override {}

 private:
  [[nodiscard]] bool isSliced(const GridSlot& slot) const {
    return subject_ == Subject::kColors && slot.instance->shadingTimes() > 1;
  }

  void drawSlices(GridSlot& slot, SampleBuffer& samples, Layers& layers) {
    Grid& grid = *slot.grid;
    if (!sliced_) sliced_ = std::make_unique<SlicedShader>(frame_);
    const bool standsStill = grid.keyCount == 1;
    for (int slice = 0; slice < (standsStill ? 1 : slot.instance->shadingTimes()); ++slice) {
      slot.workStats.timeWithin(Stage::kRasterize, Stage::kShade, [&] {
        if (slice == 0) sliced_->start(slot);
        standsStill ? sliced_->shadeMean() : sliced_->shade(slice);
      });
      if (isOpaque(grid)) {
        frame_.rasterizer().draw(grid, {samples, samples.pixels()}, slot.workStats.counters);
      } else {
        layers.draw(frame_.rasterizer(), grid, samples, slot.workStats.counters);
      }
    }
    grid.exposure = {0, 1};
  }

  void shadeColors(GridSlot& slot) const {
    Grid& grid = *slot.grid;
    frame_.shade(
        {slot.batch.instance, *slot.points, grid.frontColors(), grid.doubleSided ? grid.backColors() : nullptr},
        slot.workStats);
  }

  void shadeVisible(const Shader& shader, std::span<const int> visible, GridSlot& slot) const {
    Grid& grid = *slot.grid;
    const PointSubset subset(*slot.points, shader.inputs(), visible);
    ColumnOf<Rgba> front, back;
    frame_.shade({slot.batch.instance, subset.points(), front.data(), grid.doubleSided ? back.data() : nullptr},
                 slot.workStats);
    // The others must not make an even opacity seem to vary.
    std::fill_n(grid.frontColors(), grid.vertexCount, front[0]);
    for (size_t i = 0; i < visible.size(); ++i) {
      grid.frontColors()[visible[i]] = front[i];
      if (grid.doubleSided) grid.backColors()[visible[i]] = back[i];
    }
    slot.opaque = shader.isOpaque() || isOpaque(grid);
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
  std::unique_ptr<SlicedShader> sliced_;
};

}  // namespace

std::unique_ptr<GridShader> makeVertexGridShader(const PreparedFrame& frame) {
  return std::make_unique<VertexGridShader>(frame);
}

}  // namespace olema
