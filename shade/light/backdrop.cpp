#include "shade/light/backdrop.h"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/light/backdrop.cpp"
#include <hwy/foreach_target.h>

#include "shade/light/panorama-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

void addSkyToRow(const LightRig::Sky& sky, std::span<const Backdrop::Rays> views, float footprint,
                 const Backdrop::Places& places, std::span<Rgba> pixels) {
  const Panorama& panorama = sky.environment->backdrop;
  const Float level = log2(Float(footprint / panorama.texelAngle()));
  for (int i = 0; i < int(pixels.size()); i += kLanes) {
    const std::span<Rgba> some = pixels.subspan(i, std::min<size_t>(kLanes, pixels.size() - i));
    if (std::ranges::all_of(some, [](const Rgba& pixel) { return pixel.a == 1; })) continue;
    Float3 sum{0.0F, 0.0F, 0.0F};
    for (const Backdrop::Rays& rays : views) {
      const Float3 way = fma(broadcast(rays.step), load(&places.x[i]),
                             fma(broadcast(rays.down), load(&places.y[i]), broadcast(rays.first)));
      sum = sum + lookUp(panorama, SkyPlace::of(way, sky.turns), level);
    }
    sum = sum * broadcast(sky.power / float(views.size()));
    std::array<Rgba, kLanes> colors;
    storeColors(sum.x, sum.y, sum.z, 0.0F, colors.data());
    for (size_t lane = 0; lane < some.size(); ++lane) {
      Rgba& pixel = some[lane];
      const float open = 1 - pixel.a;
      pixel = {pixel.r + colors[lane].r * open, pixel.g + colors[lane].g * open, pixel.b + colors[lane].b * open,
               pixel.a};
    }
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(addSkyToRow);

namespace {

bool isCovered(const Rgba& pixel) { return pixel.a == 1; }

void addLightBehind(Rgba& pixel, const Vec3f& light) {
  const Vec3f added = light * (1 - pixel.a);
  pixel = {pixel.r + added.x, pixel.g + added.y, pixel.b + added.z, pixel.a};
}

}  // namespace

Backdrop::Backdrop(const Vec3f& background, const LightRig& lights, const Camera& camera, const Projection& projection,
                   SamplePattern::Options options)
    : background_(background), projection_(projection) {
  float texel = std::numeric_limits<float>::max();
  for (const LightRig::Sky& sky : lights.skies) {
    if (!sky.visible) continue;
    skies_.push_back(&sky);
    texel = std::min(texel, sky.environment->backdrop.texelAngle());
  }
  if (skies_.empty()) return;

  constexpr int kSteps = 32;
  for (int step = 0; step <= kSteps; ++step) {
    rasterToWorld_.push_back(projection.worldToRaster(camera.pose.at(camera.timeAt(double(step) / kSteps))).inverse());
  }
  // How far a corner of the frame sweeps, and how wide the lens spreads it, in radians.
  float sweep = 0;
  const auto corner = [&](int step) {
    Rays rays = raysOf({0, 0, float(step) / (kSteps + 0.01F), 0, 0}, 0);
    return std::pair(rays.first.normalized(), (rays.first + rays.step * float(2 * projection.centre().x)).normalized());
  };
  for (int step = 0; step < kSteps; ++step) {
    const auto [from, to] = std::pair(corner(step), corner(step + 1));
    sweep += std::max((to.first - from.first).length(), (to.second - from.second).length());
  }
  const float lens = 2 * projection.shiftAtInfinity() / kSubpixels / projection.focal();

  const float finest = std::max(texel / 2, 1 / projection.focal());
  const float wanted = std::max(lens / finest, std::sqrt(sweep / finest));
  const int side = int(std::clamp(std::ceil(wanted), 1.0F, std::round(std::sqrt(float(options.samples)))));
  footprint_ = std::max({1 / projection.focal(), lens / float(side), sweep / float(side * side)});
  // Three or more to the width of the finest thing in it.
  const float smoothPixels = std::max(footprint_, texel) * projection.focal();
  if (side > 1 && !projection.warp().distortion()) spacing_ = smoothPixels >= 16 ? 4 : smoothPixels >= 6 ? 2 : 1;
  options.samples = side * side;
  options.seed = 0;
  const SamplePattern pattern(options);
  for (int stratum = 0; stratum < side * side; ++stratum) views_.push_back(pattern.at(0, 0, stratum));
  if (side == 1) views_ = {{0, 0, 0.5F, 0, 0}};
}

Backdrop::Rays Backdrop::raysOf(const Sample& view, int row) const {
  const double along = projection_.shutterFractionOf(view.time, float(row) + 0.5F) * double(rasterToWorld_.size() - 1),
               late = along - std::floor(along);
  const Mat4d toWorld = rasterToWorld_[size_t(along)] * (1 - late) + rasterToWorld_[size_t(along) + 1] * late;
  const Vec2d centre = (Vec2d(0.5, row + 0.5) - Vec2d(projection_.centre())) * kSubpixels;
  const Vec2d seen = centre - Vec2d(view.u, view.v * projection_.lensAspect()) * projection_.shiftAtInfinity();
  // An orthographic camera looks one way.
  const double spread = projection_.perspective();
  Vec3d first, step, down;
  toWorld.multDirMatrix(Vec3d(seen.x * spread, seen.y * spread, 1), first);
  toWorld.multDirMatrix(Vec3d(kSubpixels * spread, 0, 0), step);
  toWorld.multDirMatrix(Vec3d(0, kSubpixels * spread, 0), down);
  return {Vec3f(first), Vec3f(step), Vec3f(down)};
}

void Backdrop::findPlaces(const Rect& rect, int row, int spacing, Places& places) const {
  places.x.resize(rect.width() + kMaxLanes);
  places.y.resize(places.x.size());
  for (int i = 0; i < std::ssize(places.x); ++i) places.x[i] = float((rect.x0 + i) * spacing);
  for (int i = 0; i < rect.width() && projection_.warp().distortion(); ++i) {
    const Vec2f place = projection_.centreOf(rect.x0 + i, row);
    const Vec3f straight = projection_.warp().pointAt(place, 1);
    places.x[i] += (straight.x - place.x) / kSubpixels;
    places.y[i] = (straight.y - place.y) / kSubpixels;
  }
}

void Backdrop::addSkies(const Rect& rect, int spacing, std::span<Rgba> pixels) const {
  std::vector<Rays> rays(views_.size());
  Places places;
  for (int y = rect.y0; y < rect.y1; ++y) {
    const std::span<Rgba> row = pixels.subspan(size_t(y - rect.y0) * rect.width(), rect.width());
    if (std::ranges::all_of(row, isCovered)) continue;
    std::ranges::transform(views_, rays.begin(), [&](const Sample& view) { return raysOf(view, y * spacing); });
    findPlaces(rect, y * spacing, spacing, places);
    for (const LightRig::Sky* sky : skies_) HWY_DYNAMIC_DISPATCH(addSkyToRow)(*sky, rays, footprint_, places, row);
  }
}

void Backdrop::addBlurredSkies(const Rect& rect, std::span<Rgba> pixels) const {
  const int shift = std::countr_zero(unsigned(spacing_));
  const Rect lattice{rect.x0 >> shift, rect.y0 >> shift, ((rect.x1 - 1) >> shift) + 2, ((rect.y1 - 1) >> shift) + 2};
  std::vector<Rgba> sky(lattice.area(), Rgba{0, 0, 0, 1});
  // Calls `visit(pixel, corner, weight)` for the four points of the lattice round each pixel that shows the sky.
  const auto forEachCorner = [&](auto visit) {
    for (int y = rect.y0, i = 0; y < rect.y1; ++y) {
      for (int x = rect.x0; x < rect.x1; ++x, ++i) {
        if (isCovered(pixels[i])) continue;
        Rgba* const first = &sky[size_t((y >> shift) - lattice.y0) * lattice.width() + (x >> shift) - lattice.x0];
        const Vec2f late = Vec2f(Imath::V2i(x & (spacing_ - 1), y & (spacing_ - 1))) * (1 / float(spacing_));
        visit(pixels[i], first[0], (1 - late.x) * (1 - late.y));
        visit(pixels[i], first[1], late.x * (1 - late.y));
        visit(pixels[i], first[lattice.width()], (1 - late.x) * late.y);
        visit(pixels[i], first[lattice.width() + 1], late.x * late.y);
      }
    }
  };
  forEachCorner([](Rgba& /*pixel*/, Rgba& corner, float /*weight*/) { corner.a = 0; });
  addSkies(lattice, spacing_, sky);
  forEachCorner([](Rgba& pixel, const Rgba& corner, float weight) {
    addLightBehind(pixel, Vec3f(corner.r, corner.g, corner.b) * weight);
  });
}

void Backdrop::addBehind(const Rect& rect, std::span<Rgba> pixels) const {
  if (background_ != Vec3f(0)) {
    for (Rgba& pixel : pixels) addLightBehind(pixel, background_);
  }
  if (skies_.empty()) return;
  if (spacing_ > 1) return addBlurredSkies(rect, pixels);
  addSkies(rect, 1, pixels);
}

}  // namespace olema
#endif
