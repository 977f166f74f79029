#include "app/report/compare/accumulation.h"

#include <tbb/parallel_for.h>

#include <unordered_map>

#include "raster/film/filter.h"
#include "raster/rasterizer.h"

namespace olema {
namespace {

/// Samples each pixel at its centre, whatever the scene's pattern.
class CentreRasterizer : public Rasterizer {
 public:
  explicit CentreRasterizer(const RasterSetup& setup)
      : setup_{setup.projection, SamplePattern::centres(), setup.flat, setup.cullHidden},
        inner_(setup.projection.scan().rolls() ? makeIntervalRasterizer(setup_) : makeNoMotionRasterizer(setup_)) {}

  void draw(const Grid& grid, const Tile& tile, Counters& counters) const override {
    inner_->draw(grid, tile, counters);
  }

 private:
  RasterSetup setup_;
  std::unique_ptr<Rasterizer> inner_;
};

/// A pinhole at the view's point of the lens, open for an instant. Its picture moves so that the plane of focus stays.
Camera pinholeAt(const Camera& camera, const Sample& view, const Vec2d& pixelShift, double taller) {
  Camera pinhole = camera;
  pinhole.apertureRadius = 0;
  // A rolling shutter still scans, at the same speed down a taller frame, so that each row has its own instant.
  const double span = camera.shutterClose - camera.shutterOpen, scan = std::min(std::abs(camera.rollingShutter), span);
  const double middle = camera.midShutter() + (view.time - 0.5) * (span - scan);
  pinhole.shutterOpen = middle - scan * taller / 2;
  pinhole.shutterClose = middle + scan * taller / 2;
  pinhole.rollingShutter *= taller;

  const Vec2d onLens = Vec2d(view.u, view.v) * camera.apertureRadius;
  const auto poseAt = [=](double time) {
    CameraPose pose = camera.pose.at(time);
    pose.worldToCamera *= Mat4d().setTranslation(Vec3d(-onLens.x, -onLens.y, 0));
    pose.principalPoint += pose.focal * onLens / camera.focusDistance + pixelShift;
    return pose;
  };
  pinhole.pose = camera.pose.moves() ? Motion<CameraPose>(poseAt, camera.pose.keyTimes()) : poseAt(0);
  return pinhole;
}

/// The frame whose pixels' centres see what `view` sees. It is `margin` pixels larger all round, for the filter.
Scene sharpFrame(Scene scene, const Sample& view, int margin) {
  if (!scene.render.blurs()) scene.camera.apertureRadius = 0;
  const Rect window = scene.image.dataWindow();
  scene.image.crop = {window.x0, window.y0, window.x1 + 2 * margin, window.y1 + 2 * margin};
  const double taller = double(scene.image.height + 2 * margin) / scene.image.height;
  scene.camera = pinholeAt(scene.camera, view, Vec2d(margin + 0.5) - Vec2d(view.x, view.y) / kSubpixels, taller);
  scene.image.width += 2 * margin;
  scene.image.height += 2 * margin;
  scene.image.samples = 1;
  scene.image.filter = PixelFilter::ofType(PixelFilter::Type::kBox);
  scene.render.antialiasing = RenderSettings::Antialiasing::kUniform;
  return scene;
}

/// What a stratum's sample gives to a pixel, from the pixel at an offset in the sharp frame.
struct Weight {
  int x, y;
  float fraction;
};

std::vector<std::vector<Weight>> weightsByStratum(const Filter& filter, int strata) {
  const int margin = filter.margin(), side = 2 * margin + 1;
  SampleBuffer layout(side, side, strata, 1);
  layout.moveTo({0, 0, side, side});
  std::unordered_map<int, float> fractions;
  filter.forEachSample(layout, margin, margin, [&](int index, float fraction) { fractions[index] = fraction; });

  std::vector<std::vector<Weight>> weights(strata);
  for (int stratum = 0; stratum < strata; ++stratum) {
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const float fraction = fractions[layout.indexOf(x, y, stratum)];
        if (fraction != 0) weights[stratum].push_back({x, y, fraction});
      }
    }
  }
  return weights;
}

void addWeighted(Picture& frame, const std::vector<Weight>& weights, Picture& sum) {
  tbb::parallel_for(sum.window.y0, sum.window.y1, [&](int y) {
    for (const auto& [across, down, fraction] : weights) {
      const Rgba* from = &frame.at(sum.window.x0 + across, y + down);
      for (Rgba& to : std::span(&sum.at(sum.window.x0, y), size_t(sum.window.width()))) {
        to = {to.r + fraction * from->r, to.g + fraction * from->g, to.b + fraction * from->b,
              to.a + fraction * from->a};
        ++from;
      }
    }
  });
}

void addStats(const FrameStats& frame, FrameStats& sum) {
  sum.counters += frame.counters;
  sum.stageSeconds.resize(frame.stageSeconds.size());
  for (size_t i = 0; i < frame.stageSeconds.size(); ++i) {
    sum.stageSeconds[i] = {frame.stageSeconds[i].first, sum.stageSeconds[i].second + frame.stageSeconds[i].second};
  }
}

}  // namespace

FrameStats accumulateFrames(const Scene& scene, Picture& picture) {
  const SamplePattern pattern({.samples = scene.image.samples,
                               .seed = scene.render.seed,
                               .tile = 1,
                               .blades = scene.camera.blades,
                               .bladeRotation = scene.camera.bladeRotation,
                               .shutterRamp = scene.camera.shutterRamp});
  const Filter filter(scene.image.filter, pattern.side());
  const std::vector<std::vector<Weight>> weights = weightsByStratum(filter, pattern.samplesPerPixel());
  Engine engine(Engine::kCallersThreads,
                {.makeRasterizer = [](const RasterSetup& setup) { return std::make_unique<CentreRasterizer>(setup); }});

  FrameStats sum;
  for (int stratum = 0; stratum < pattern.samplesPerPixel(); ++stratum) {
    const Scene sharp = sharpFrame(scene, pattern.at(0, 0, stratum), filter.margin());
    Picture frame(sharp.image.dataWindow());
    addStats(engine.render(sharp, frame), sum);
    addWeighted(frame, weights[stratum], picture);
  }
  return sum;
}

}  // namespace olema
