// Renders frames: tessellation, shading and rasterization, run over regions of the picture on TBB.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/counters.h"
#include "core/image_sink.h"
#include "core/scene/scene.h"

namespace olema {

struct RenderControl {
  [[nodiscard]] bool isStopped() const { return stop != nullptr && *stop; }

  /// Told the fraction of the frame that is done, from any thread but never from two at once. May be empty.
  std::function<void(double)> progress;
  /// Once this is true, `render` soon throws RenderStopped. May be null.
  const std::atomic<bool>* stop = nullptr;
};

struct RenderStopped : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "the render was stopped"; }
};

struct FrameStats {
  Counters counters;
  /// Each stage's time, summed over the threads and divided by their number; in the order of the pipeline.
  std::vector<std::pair<std::string, double>> stageSeconds;
  /// Why the picture is empty or black, if it is.
  std::optional<std::string> warning = std::nullopt;
};

/// Some pixels, and the box round them.
struct PixelCount {
  PixelCount& operator+=(const PixelCount& more) { return *this = {box.joinedWith(more.box), count + more.count}; }

  Rect box;
  int64_t count = 0;
};

struct Coverage {
  PixelCount seen, whole;  ///< The second were nothing else in the scene.
};

struct TrackedPoint {
  Vec2f pixel;  ///< From the frame's top left corner. NaN behind the camera.
  bool isVisible;
};

/// The values that `render.rasterizer` may take.
std::vector<std::string> rasterizerNames();

/// Throws InputError if the material would not compile in this scene.
void checkMaterial(const Material& material, const Scene& scene);

class Rasterizer;
struct FrameCaches;
struct RasterSetup;

/// How the work is done. None of this changes a pixel.
struct RenderTuning {
  int regionSamples = 1 << 20;  ///< Unless layers or bulbs call for another size.
  bool cullHidden = true;
  /// Draws the scene's sample pattern in place of the scene's rasterizer. May be null.
  std::function<std::unique_ptr<Rasterizer>(const RasterSetup&)> makeRasterizer = nullptr;
};

/// Keeps the topology of the meshes that it has seen for as long as they live, so one should serve a whole sequence.
class Renderer {
 public:
  explicit Renderer(RenderTuning tuning = {});
  ~Renderer();

  /// Uses the threads of the calling TBB arena, and may run for several frames at once. Throws InputError for a
  /// mistake in an expression, before any pixel is written; what the sink throws passes through.
  FrameStats render(const Scene& scene, ImageSink& sink, const RenderControl& control = {});
  /// Does all that comes before the first pixel, and so throws for the same mistakes. Returns the warning that the
  /// picture would get, as far as that can be foreseen.
  std::optional<std::string> rehearse(const Scene& scene);

  /// Counts the pixels that each group has in the `id` pass of a sharp scene.
  std::vector<Coverage> measure(const Scene& sharp, std::span<const ObjectRange> groups, const RenderControl& control);
  /// For each of `count` other sharp scenes, where it shows what this one does at each of `pixels`.
  std::vector<std::vector<TrackedPoint>> track(const Scene& sharp, std::span<const Vec2f> pixels, size_t count,
                                               const std::function<Scene(size_t)>& otherAt,
                                               const RenderControl& control);

 private:
  RenderTuning tuning_;
  std::unique_ptr<FrameCaches> caches_;
};

}  // namespace olema
