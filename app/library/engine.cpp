#include "app/library/engine.h"

#include <fmt/core.h>
#include <tbb/task_arena.h>

#include "app/blender/blender_export.h"
#include "app/library/annotations.h"
#include "app/library/frame_list.h"

namespace olema {

namespace {

/// A .blend is read through the scene that Blender exports from it.
SceneSource readableForm(const SceneSource& source, SceneOptions& options) {
  const InputPath path(source.path, options.snapshot);
  if (source.text || source.document || path.extension() != ".blend") return source;
  const auto exported =
      std::make_shared<BlenderExport>(path, std::filesystem::temp_directory_path(), "shot", options.warn);
  options.snapshot.clear();
  SceneSource scene(exported->scene());
  scene.originals = {exported, &exported->originals()};
  scene.nameInMessages = path.name() + " (as imported)";
  return scene;
}

}  // namespace

struct Engine::Arena : tbb::task_arena {
  using task_arena::task_arena;
};

Engine::Engine(int threads, RenderTuning tuning)
    : arena_(threads == kCallersThreads ? nullptr : std::make_unique<Arena>(threads)), renderer_(std::move(tuning)) {}

Engine::~Engine() = default;

std::unique_ptr<SceneFile> Engine::open(const SceneSource& source, SceneOptions options) {
  options.rasterizerNames = rasterizerNames();
  std::unique_ptr<SceneFile> scene;
  const SceneSource readable = readableForm(source, options);
  run([&] { scene = std::make_unique<SceneFile>(readable, std::move(options)); });
  return scene;
}

CheckReport Engine::check(const SceneSource& source, SceneOptions options, const CheckRequest& request) {
  options.rasterizerNames = rasterizerNames();
  CheckReport report;
  const SceneSource readable = readableForm(source, options);
  run([&] { report = checkScene(readable, std::move(options), request, renderer_); });
  return report;
}

Scene Engine::rehearse(const SceneFile& scene, int frame) {
  Scene rehearsed;
  run(scene, [&] {
    rehearsed = scene.at(frame);
    if (const auto warning = renderer_.rehearse(rehearsed)) warnOfFrames(scene, {&frame, 1}, *warning);
  });
  return rehearsed;
}

void Engine::render(const SceneFile& scene, const FileJob& job) {
  run(scene, [&] { runFileJob(job, scene, renderer_); });
}

FrameImage Engine::render(const SceneFile& scene, int frame, const RenderControl& control) {
  Scene contents;
  run(scene, [&] { contents = scene.at(frame); });
  return render(scene, contents, control);
}

FrameImage Engine::render(const SceneFile& scene, const Scene& frame, const RenderControl& control) {
  FrameImage image(frame.image);
  run(scene, [&] {
    image.stats = renderer_.render(frame, image, control);
    if (image.stats.warning) warnOfFrames(scene, {&frame.frame, 1}, *image.stats.warning);
  });
  return image;
}

FrameStats Engine::render(const Scene& frame, ImageSink& sink, const RenderControl& control) {
  FrameStats stats;
  run([&] { stats = renderer_.render(frame, sink, control); });
  return stats;
}

std::string Engine::annotate(const SceneFile& scene, const Scene& sharp, const RenderControl& control) {
  std::string json;
  run(scene, [&] { json = olema::annotate(scene, sharp, renderer_, control); });
  return json;
}

std::vector<std::vector<TrackedPoint>> Engine::track(const SceneFile& scene, int frame, std::span<const Vec2f> pixels,
                                                     std::span<const int> frames, const RenderControl& control) {
  std::vector<std::vector<TrackedPoint>> tracks;
  run(scene, [&] {
    const Scene sharp = scene.sharpAt(frame);
    const int width = sharp.image.width, height = sharp.image.height;
    for (size_t i = 0; i < pixels.size(); ++i) {
      const Vec2f& pixel = pixels[i];
      if (pixel.x >= 0 && pixel.y >= 0 && pixel.x <= float(width) && pixel.y <= float(height)) continue;
      throw InputError(fmt::format("pixels: row {} is ({}, {}), which is outside the picture of {} by {}", i, pixel.x,
                                   pixel.y, width, height));
    }
    tracks = renderer_.track(
        sharp, pixels, frames.size(), [&](size_t i) { return scene.sharpAt(frames[i]); }, control);
  });
  return tracks;
}

void Engine::run(const std::function<void()>& work) { arena_ ? arena_->execute(work) : work(); }

void Engine::run(const SceneFile& scene, const std::function<void()>& work) {
  try {
    run(work);
  } catch (const InputError& mistake) {
    throw scene.located(mistake);
  }
}

}  // namespace olema
