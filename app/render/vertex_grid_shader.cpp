// REYES shading: each vertex at mid-shutter, or once for each slice of the shutter, unless it is known to be unseen.
#include "app/render/grid_shader.h"
#include "app/render/shaded_vertices.h"
#include "app/render/sliced_shader.h"

namespace olema {
namespace {

class VertexGridShader final : public GridShader {
 public:
  explicit VertexGridShader(const PreparedFrame& frame) : frame_(frame) {}

  void start(Subject subject, const SamplePattern& pattern) override {
    subject_ = subject;
    pattern_ = &pattern;
  }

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

    if (colors) {
      shadeColors(shader, slot);
    } else {
      writeIndex(shader.material(), slot);
    }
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
    const Instance& instance = *slot.instance;
    if (subject_ != Subject::kColors) return false;
    return isRefocused(slot) ||
           (instance.shadingTimes() > 1 &&
            (!instance.isShadedInPlace() || frame_.shot().lampsMove || frame_.light().hasMoments(slot.batch.instance)));
  }

  [[nodiscard]] bool isRefocused(const GridSlot& slot) const {
    const int object = slot.batch.instance;
    return frame_.shaderOf(object).isTraced() &&
           std::ranges::any_of(frame_.light().whole().virtualImages,
                               [&](const auto& image) { return image.isOn(object); });
  }

  void drawSlices(GridSlot& slot, SampleBuffer& samples, Layers& layers) {
    Grid& grid = *slot.grid;
    const auto shading = [&](const auto& work) { slot.workStats.timeWithin(Stage::kRasterize, Stage::kShade, work); };
    if (!sliced_) sliced_ = std::make_unique<SlicedShader>(frame_);
    shading([&] { sliced_->start(slot); });
    const Projection& projection = frame_.setup().projection;
    const Tile whole{samples, samples.pixels()};
    if (!sliced_->changes()) {
      shading([&] { sliced_->shadeUnchanging(); });
      return drawRefocused(slot, whole, layers, nullptr);
    }
    if (grid.keyCount == 1) {
      shading([&] { sliced_->shadeMean(); });
      return drawShaded(slot, whole, layers, nullptr);
    }
    for (int slice = 0; slice < grid.slices; ++slice) {
      const Interval span = sliced_->spanOf(slice);
      const Rect rows = projection.rowsExposedDuring(span, grid.bound.pixels.clippedTo(samples.pixels()));
      if (rows.empty()) continue;
      shading([&] { sliced_->shade(slice); });
      if (projection.scan().rolls()) {
        drawRolling(slot, span, {samples, rows}, layers);
      } else {
        grid.exposure = span;
        drawRefocused(slot, whole, layers, nullptr);
      }
    }
    grid.exposure = {0, 1};
  }

  /// A sample's instant depends on its row too, so the hits are sorted out once they are made.
  void drawRolling(GridSlot& slot, Interval span, const Tile& tile, Layers& layers) {
    const Projection& projection = frame_.setup().projection;
    slot.grid->exposure = projection.sampleTimesDuring(span, tile.pixels);
    drawRefocused(slot, tile, layers, [&](int index) {
      const Imath::V2i pixel = tile.samples.pixelOf(index);
      const Sample& sample = pattern_->at(pixel.x, pixel.y, tile.samples.stratumOf(index));
      const float instant = projection.shutterFractionOf(sample.time, float(pixel.y) + float(sample.y) / kSubpixels);
      return instant >= span.low && instant < span.high;
    });
  }

  void drawRefocused(GridSlot& slot, const Tile& tile, Layers& layers, const std::function<bool(int)>& takes) {
    if (!isRefocused(slot)) return drawShaded(slot, tile, layers, takes);
    if (!refocuser_) refocuser_ = std::make_unique<Refocuser>(frame_);
    const std::vector<QuadRun> all = slot.grid->runs;
    slot.workStats.timeWithin(Stage::kRasterize, Stage::kShade,
                              [&] { refocuser_->start(slot, sliced_->lastShading()); });
    refocuser_->drawSome(slot, tile, layers, takes);
    if (!slot.grid->runs.empty()) drawShaded(slot, tile, layers, takes);
    slot.grid->runs = all;
  }

  void drawShaded(GridSlot& slot, const Tile& tile, Layers& layers, const std::function<bool(int)>& takes) const {
    if (takes || !isOpaque(*slot.grid))
      return layers.draw(frame_.rasterizer(), *slot.grid, tile, slot.workStats.counters, takes);
    frame_.rasterizer().draw(*slot.grid, tile, slot.workStats.counters);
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
  const SamplePattern* pattern_ = nullptr;
  std::unique_ptr<SlicedShader> sliced_;
  std::unique_ptr<Refocuser> refocuser_;
};

}  // namespace

std::unique_ptr<GridShader> makeVertexGridShader(const PreparedFrame& frame) {
  return std::make_unique<VertexGridShader>(frame);
}

}  // namespace olema
