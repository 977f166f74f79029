#include "app/scene/scene_settings.h"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <set>

#include "app/scene/keys.h"

namespace olema {
namespace {

int readSamples(Field field) {
  constexpr int kMaxSamples = 1024;
  const int samples = int(field.integer({1, kMaxSamples}));
  const int side = int(std::sqrt(samples));
  if (side * side != samples) {
    field.fail(
        fmt::format("must be a square, such as {} or {}, not {}", side * side, (side + 1) * (side + 1), samples));
  }
  return samples;
}

PixelFilter readFilter(Field field) {
  // A narrower filter could fall between the samples and weigh none of them.
  constexpr double kMinWidth = 1;
  if (field.isMap()) field.allowKeys({"type", "width"});
  const Field type = field.isMap() ? field["type"] : field;
  PixelFilter filter = PixelFilter::ofType(
      type.choice({"box", "triangle", "gaussian", "mitchell", "catmull_rom", "blackman_harris"}, PixelFilter().type));
  filter.width = float(field["width"].number({kMinWidth, PixelFilter::kMaxWidth}, filter.width));
  return filter;
}

ShadingCacheSettings readShadingCache(Field field) {
  field.allowKeys({"scope", "size"});
  const ShadingCacheSettings usual;
  return {field["scope"].choice({"global", "tile"}, usual.scope),
          int(field["size"].integer({ShadingCacheSettings::kMinSize, ShadingCacheSettings::kMaxSize}, usual.size))};
}

Rect readCrop(Field field, const ImageSettings& image) {
  const auto sides = field.items(4, "[x0, y0, x1, y1] in pixels");
  const auto side = [&](int index, int size) { return int(sides[index].integer({0, double(size)})); };
  const Rect crop{side(0, image.width), side(1, image.height), side(2, image.width), side(3, image.height)};
  if (crop.empty()) field.fail("holds no pixel; in [x0, y0, x1, y1], x1 must be above x0 and y1 above y0");
  return crop;
}

std::vector<Pass> readPasses(Field field) {
  std::vector<std::string> names(kPassCount);
  for (int pass = 0; pass < kPassCount; ++pass) names[pass] = nameOf(Pass(pass));
  std::set<Pass> passes;
  for (const Field name : field.items()) attempt(field.mistakes(), [&] { passes.insert(Pass(name.choice(names))); });
  return {passes.begin(), passes.end()};
}

/// What it may be depends on what the file is to hold.
size_t readCompression(Field field, const ImageSettings& image) {
  std::vector<std::string> names(kCompressionKinds.size());
  std::ranges::transform(kCompressionKinds, names.begin(), &CompressionKind::name);
  const size_t choice = field.choice(names);
  const CompressionKind& kind = kCompressionKinds[choice];
  if (image.deep && !kind.deep) field.fail(fmt::format("with 'deep' it must be none, rle or zips, not {}", kind.name));
  if (!kind.lossless && !image.passes.empty() && image.passes.back() != Pass::kSharp) {
    field.fail(fmt::format("{} is lossy, and would spoil the '{}' pass; use none, rle, zips, zip or piz", kind.name,
                           nameOf(image.passes.back())));
  }
  return choice;
}

std::optional<int> readMotionSteps(Field field) {
  if (lowerCase(field.node()->text) == "auto") return std::nullopt;
  if (!parseYamlNumber(field.node()->text)) field.failExpecting("auto or a count");
  return int(field.integer({1, RenderSettings::kMaxMotionSteps}));
}

std::pair<int, int> readFrameRange(Field field) {
  const Fields ends = field.items(2, "[first, last]");
  const auto first = int(ends[0].integer(kFrameNumbers)), last = int(ends[1].integer(kFrameNumbers));
  if (last < first) field.fail("the last frame comes before the first");
  return {first, last};
}

}  // namespace

Imath::V2i readResolution(Field resolution) {
  return resolution.readOr(Imath::V2i(ImageSettings().width, ImageSettings().height), [](Field given) {
    const Fields sides = given.items(2, "[width, height]");
    const auto side = [&](int index) { return int(sides[index].integer({1, ImageSettings::kMaxSide})); };
    return Imath::V2i{side(0), side(1)};
  });
}

ImageSettings readImageSettings(Field image) {
  image.allowKeys({"resolution", "samples", "filter", "pixel_type", "compression", "background", "exposure", "tone_map",
                   "crop", "passes", "pass_opacity", "deep"});
  ImageSettings settings;
  const Imath::V2i size = readResolution(image["resolution"]);
  settings.width = size.x;
  settings.height = size.y;
  settings.samples = image["samples"].readOr(settings.samples, readSamples);
  settings.filter = readFilter(image["filter"]);
  settings.pixelType = image["pixel_type"].choice({"half", "float"}, settings.pixelType);
  settings.passes = readPasses(image["passes"]);
  settings.passOpacity = float(image["pass_opacity"].number({0.001, 1}, settings.passOpacity));
  settings.deep = image["deep"].boolean(settings.deep);
  if (settings.deep && !settings.passes.empty()) {
    image["passes"].report("'deep' and 'passes' contradict each other, for a deep file holds only R, G, B, A and Z");
    settings.deep = false;
  }
  if (settings.deep || !settings.passes.empty()) {
    settings.exrOnlyKey = image[settings.deep ? "deep" : "passes"].node()->location();
  }
  // Passes are many planes of floats, most of them smooth.
  // Zip saves twice as much, but takes nearly as long as the passes do.
  if (!settings.passes.empty()) settings.compression = kRleCompression;
  settings.compression =
      image["compression"].readOr(settings.compression, [&](Field field) { return readCompression(field, settings); });
  settings.background =
      image["background"].readIfGiven([](Field field) { return Vec3f(field.filledVector(kNotNegative)); });
  constexpr Range kStops{-DisplayTransform::kMaxExposure, DisplayTransform::kMaxExposure};
  settings.display = {float(image["exposure"].number(kStops, 0)),
                      image["tone_map"].choice({"none", "neutral"}, settings.display.toneMap)};
  settings.crop = image["crop"].readIfGiven([&](Field field) { return readCrop(field, settings); });
  return settings;
}

RenderSettings readRenderSettings(Field render, const std::vector<std::string>& rasterizerNames) {
  constexpr double kMaxBlurCoarsening = 100;
  render.allowKeys({"rasterizer", "kernel", "interleave", "micropolygons", "interpolation", "shading_rate",
                    "blur_coarsening", "motion_steps", "shading", "shading_cache", "antialiasing", "bounces",
                    "light_quality", "seed", "animate_seed"});
  RenderSettings settings;
  settings.rasterizer = render["rasterizer"].readOr(
      settings.rasterizer, [&](Field name) { return rasterizerNames[name.choice(rasterizerNames)]; });
  settings.kernel = render["kernel"].choice({"auto", "lockstep", "repack", "stamp"}, settings.kernel);
  const Field interleave = render["interleave"];
  interleave.allowKeys({"tile", "permute"});
  if (const Field tile = interleave["tile"]; tile && !(tile.isScalar() && tile.text() == "auto")) {
    settings.interleaveTile = int(tile.integer({1, RenderSettings::kMaxInterleaveTile}, 2));
  }
  settings.permuteTiles = interleave["permute"].boolean(settings.permuteTiles);
  settings.micropolygons = render["micropolygons"].choice({"quads", "triangles"}, settings.micropolygons);
  settings.interpolation = render["interpolation"].choice({"smooth", "flat"}, settings.interpolation);
  settings.shadingRate = render["shading_rate"].readOr(settings.shadingRate, readShadingRate);
  settings.blurCoarsening = float(render["blur_coarsening"].number({0, kMaxBlurCoarsening}, settings.blurCoarsening));
  settings.motionSteps = render["motion_steps"].readOr(settings.motionSteps, readMotionSteps);
  settings.shading = render["shading"].choice({"vertex", "decoupled", "supersample"}, settings.shading);
  settings.shadingCache = readShadingCache(render["shading_cache"]);
  settings.antialiasing = render["antialiasing"].choice({"uniform", "adaptive"}, settings.antialiasing);
  settings.bounces = int(render["bounces"].integer({0, RenderSettings::kMaxBounces}, settings.bounces));
  settings.lightQuality =
      float(render["light_quality"].number({0.1, RenderSettings::kMaxLightQuality}, settings.lightQuality));
  settings.seed = uint32_t(render["seed"].integer({0, std::numeric_limits<uint32_t>::max()}, settings.seed));
  settings.animateSeed = render["animate_seed"].boolean(settings.animateSeed);
  return settings;
}

Timeline readTimeline(Field animation) {
  animation.allowKeys({"fps", "frames"});
  Timeline timeline;
  timeline.framesPerSecond = animation["fps"].number({0.001, 100000}, timeline.framesPerSecond);
  std::tie(timeline.firstFrame, timeline.lastFrame) =
      animation["frames"].readOr(std::pair(timeline.firstFrame, timeline.lastFrame), readFrameRange);
  return timeline;
}

float readShadingRate(Field rate) {
  const auto value = float(rate.number());
  if (value < RenderSettings::kMinShadingRate || value > RenderSettings::kMaxShadingRate) {
    rate.fail(fmt::format("must be from {} to {}, not {}", RenderSettings::kMinShadingRate,
                          RenderSettings::kMaxShadingRate, rate.text()));
  }
  return value;
}

}  // namespace olema
