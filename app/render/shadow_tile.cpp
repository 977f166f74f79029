#include "app/render/shadow_tile.h"

#include <deque>

#include "raster/shadow_canvas.h"
#include "tessellate/dicer.h"
#include "tessellate/extent.h"
#include "tessellate/splitter.h"

namespace olema {
namespace {

/// A light's view of one tile: a frame whose pixels are its texels.
class TileCamera {
 public:
  TileCamera(const ShadowView& view, const ShadowMap::Key& key, const Box3f& casters)
      : camera_(cameraOf(view, key, casters)),
        projection_(view.isLocal ? Projection(camera_, kStride, kStride) : Projection::parallel(kStride, focalOf(key))),
        worldToRaster_(projection_.worldToRaster(camera_.pose.at(0))) {}

  [[nodiscard]] const Projection& projection() const { return projection_; }
  [[nodiscard]] const Mat4d& worldToRaster() const { return worldToRaster_; }
  [[nodiscard]] Shot shot(const RenderSettings& settings) const { return {camera_, projection_, settings}; }

  [[nodiscard]] static bool misses(const ScreenBound& bound) {
    return bound.pixels.clippedTo(ShadowCanvas::kWindow).empty();
  }
  [[nodiscard]] bool maySee(const Box3f& world) const {
    const Box3f box = Affine(worldToRaster_)(world);
    const Interval x{box.min.x, box.max.x}, y{box.min.y, box.max.y}, z{box.min.z, box.max.z};
    return !misses(projection_.isParallel() ? projection_.boundParallel(x, y, z)
                                            : projection_.boundHomogeneous(x, y, z));
  }

 private:
  static constexpr int kStride = ShadowTile::kStride;

  static double focalOf(const ShadowMap::Key& key) { return std::ldexp(1.0, -key.level); }

  static Camera cameraOf(const ShadowView& view, const ShadowMap::Key& key, const Box3f& casters) {
    const std::array<Vec3d, 3> axes = view.axesOf(key.face);
    Mat4d toCamera;
    for (int axis = 0; axis < 3; ++axis) {
      for (int row = 0; row < 3; ++row) toCamera[row][axis] = axes[axis][row];
      toCamera[3][axis] = -view.position.dot(axes[axis]);
    }
    const Vec2d origin =
        Vec2d(view.originAt(key.level)) - Vec2d(key.x, key.y) * ShadowTile::kSide + Vec2d(ShadowTile::kApron);
    Camera camera;
    camera.pose = CameraPose{toCamera, Vec2d(focalOf(key)), origin};
    // What is inside a lamp does not shade it. For a point, that is what a float cannot tell from it.
    const double size = std::min<double>(view.position.length(), casters.size().length());
    camera.nearClip = std::max({double(view.spread) / 2, size * 1e-4, 1e-9});
    camera.farClip = std::numeric_limits<float>::max();
    return camera;
  }

  Camera camera_;
  Projection projection_;
  Mat4d worldToRaster_;
};

/// Only outlines matter, so a micropolygon spans a few texels. Opacity and displacement need more of them.
RenderSettings dicingAt(float texels) {
  RenderSettings settings;
  settings.shadingRate = texels * texels;
  settings.blurCoarsening = 0;
  return settings;
}

struct Scratch {
  Splitter splitter;
  Batch batch;
  Dicer dicer;
  Grid grid;
  Column opacity;
};

/// Null for an opaque material.
const Column* opacityOf(const MaterialProgram& material, Scratch& scratch) {
  if (material.uniformOpacity() == 1) return nullptr;
  material.evaluateOpacity(scratch.dicer.shadingPoints(material.opacityInputs()), scratch.opacity);
  return &scratch.opacity;
}

}  // namespace

ShadowTile drawShadowTile(const CasterGroup& casters, const ShadowView& view, const ShadowMap::Key& key, int moments) {
  static const RenderSettings kSmooth = dicingAt(5), kDisplaced = dicingAt(3), kCutOut = dicingAt(1);
  const TileCamera camera(view, key, casters.box());
  const Shot smooth = camera.shot(kSmooth), displaced = camera.shot(kDisplaced), cutOut = camera.shot(kCutOut);

  std::deque<Instance> seen;
  std::vector<const Instance*> instances;
  std::vector<const MaterialProgram*> materials;
  casters.forEachWithin(
      [&](const Box3f& box) { return camera.maySee(box); },
      [&](const Caster& caster) {
        const Shot& shot = !caster.material->uniformOpacity() ? cutOut
                           : caster.instance->displacement()  ? displaced
                                                              : smooth;
        const Grain grain = &shot == &smooth ? Grain::kPlain : Grain::kBumpy;
        instances.push_back(&seen.emplace_back(*caster.instance, shot, camera.worldToRaster(), moments > 1, grain));
        materials.push_back(caster.material);
      });
  if (instances.empty()) return {};

  thread_local const auto scratch = std::make_unique<Scratch>();
  auto& [splitter, batch, dicer, grid, opacity] = *scratch;
  ShadowCanvas canvas(camera.projection(), moments);
  splitter.start(instances, [&](const ScreenBound& bound) { return TileCamera::misses(bound); });
  for (int i = 0; i < int(instances.size()); ++i) splitter.add(i, Extent(*instances[i], 0).onScreen());
  while (splitter.next(batch)) {
    dicer.dice(*instances[batch.instance], batch.patches, grid);
    if (!TileCamera::misses(grid.bound)) canvas.draw(grid, opacityOf(*materials[batch.instance], *scratch));
  }
  return std::move(canvas).finish(view.spread > 0 || moments > 1);
}

}  // namespace olema
