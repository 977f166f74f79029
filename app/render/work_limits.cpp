#include "app/render/work_limits.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/random.h"
#include "raster/kernel/footprint.h"
#include "tessellate/dice/dicer.h"
#include "tessellate/split/extent.h"
#include "tessellate/split/patch_survey.h"

namespace olema {
namespace {

/// For each pixel of a square round the picture, at a shading rate of 1. What surrounds the eye takes up to about 15.
constexpr double kMostMicropolygons = 500;
/// How many times over the picture may be covered by micropolygons of kWideQuad pixels or more, which are slow to draw.
constexpr double kMostWideCover = 200;
/// A smaller picture is allowed as much as one of this side, which takes moments anyway.
constexpr int kLeastSide = 192;

/// About how many pixels the wide quads of a grid are tested at, at one random time and point of the lens.
double wideCoverOf(const Grid& grid, const Projection& projection, const Rect& frame, Random& random) {
  const float time = random.uniform(), u = random.between(-0.7F, 0.7F), v = random.between(-0.7F, 0.7F);
  std::vector<std::array<Vec3f, 4>> wide;
  grid.forEachQuad([&](const QuadCorners& corners) {
    std::array<Vec3f, 4> quad;
    std::ranges::transform(corners, quad.begin(), [&](int corner) { return grid.vertexAt(corner, time); });
    Imath::Box2f seen;
    bool clipped = false;
    for (const Vec3f& p : quad) {
      seen.extendBy(Vec2f(p.x, p.y) * (1 / p.z) + Vec2f(u, v) * projection.shift(1 / p.z));
      clipped = clipped || p.z < projection.nearClip();
    }
    if (clipped || std::max(seen.size().x, seen.size().y) >= kWideQuad * kSubpixels) wide.push_back(quad);
  });

  constexpr int kProbes = 16;
  double sum = 0;
  for (int probe = 0; probe < kProbes && !wide.empty(); ++probe) {
    sum += Footprint(frame, wide[random.below(int(wide.size()))], projection, {u, u}, {v, v}).area();
  }
  return sum / kProbes * double(wide.size());
}

/// Each as a multiple of its limit.
struct Work {
  [[nodiscard]] bool isAllowed() const { return micropolygons <= 1 && wideCover <= 1; }

  double micropolygons, wideCover;
};

Work estimateWork(const Instance& instance, const Rect& frame, int width) {
  const PatchSurvey survey(instance, frame, width);
  double total = 0;
  for (const PatchSurvey::Sample& sample : survey.samples) total += sample.weight;

  // Dicing is dearer, so it is done at even steps through the weights.
  const auto dicer = std::make_unique_for_overwrite<Dicer>();
  const auto grid = std::make_unique_for_overwrite<Grid>();
  Random random(width);
  double passed = 0, wideCover = 0;
  for (const auto& [patch, weight] : survey.samples) {
    const double before = std::exchange(passed, passed + weight / total * width);
    const double steps = std::round(passed) - std::round(before);
    if (steps == 0) continue;
    dicer->dice(instance, {&patch, 1}, *grid);
    wideCover += steps * total / width * wideCoverOf(*grid, instance.shot().projection, frame, random);
  }

  const double side = std::max({frame.width(), frame.height(), kLeastSide});
  const double pixels = std::max(double(frame.area()), double(kLeastSide * kLeastSide));
  // Each face may be as long as the picture, as a hair or a blade of grass is.
  const double allowed = kMostMicropolygons * side * side + instance.topology().faceCount() * side;
  const double rate = std::min(instance.rate().sharp * instance.rate().sharp, 1.0F);
  return {survey.work * rate / allowed, wideCover / (kMostWideCover * pixels)};
}

[[noreturn]] void refuse(const Object& object, const Instance& instance, const Work& work, bool muchDisplaced) {
  const std::string cost =
      work.micropolygons > 1
          ? fmt::format("it would be cut into about {:.0f} micropolygons for each pixel, and the limit is {}",
                        work.micropolygons * kMostMicropolygons, kMostMicropolygons)
          : fmt::format("its stretched micropolygons would cover the picture about {:.0f} times, and the limit is {}",
                        work.wideCover * kMostWideCover, kMostWideCover);
  const auto error = [&](const char* key, const char* remedy) {
    return InputError({"", 0, 0, "objects." + object.name + key}, cost + "; " + remedy);
  };
  if (muchDisplaced) throw error(".material.displacement", "make the displacement smaller or smoother, or clamp() it");
  if (instance.deforms()) throw error(".mesh", "let its vertices move less while the shutter is open");
  if (work.micropolygons <= 1 && instance.keys().size() == 1 && instance.shot().projection.hasLens()) {
    throw InputError({"", 0, 0, "camera.aperture_radius"},
                     fmt::format("is too wide for '{}': {}; make the aperture smaller", object.name, cost));
  }
  throw error(".scale", "make it less large or stretched, or keep it farther from the camera");
}

}  // namespace

void checkWork(const Object& object, const Instance& instance, const ImageSettings& image) {
  const Extent extent(instance, 0);
  const float plainSize = instance.mostPixelsAcross(extent.box());
  const float size = instance.mostPixelsAcross(extent.displacedBox());
  if (size < 8 * float(std::max(image.width, image.height)) && size < plainSize + 2 * kWideQuad) return;

  // A glance passes nearly everything. Only a much larger sample may refuse.
  constexpr int kGlance = 16, kCloseLook = 4096;
  const Rect frame{0, 0, image.width, image.height};
  if (const Work glance = estimateWork(instance, frame, kGlance); glance.micropolygons + glance.wideCover < 0.1) return;
  const Work work = estimateWork(instance, frame, kCloseLook);
  if (work.isAllowed()) return;
  refuse(object, instance, work, instance.displacement() && (size > 2 * plainSize || work.micropolygons <= 1));
}

}  // namespace olema
