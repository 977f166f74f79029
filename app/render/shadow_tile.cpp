#include "app/render/shadow_tile.h"

#include <deque>

#include "raster/shadow_canvas.h"
#include "tessellate/dice/dicer.h"
#include "tessellate/split/extent.h"
#include "tessellate/split/patch_survey.h"
#include "tessellate/split/splitter.h"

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
    return !misses(projection_.bound(Affine(worldToRaster_)(world)));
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

/// How finely casters are diced: shots whose micropolygons span more and more texels.
class Dicings {
 public:
  // Only outlines matter, so a micropolygon spans a few texels. Opacity and displacement need more of them.
  static constexpr int kCutOut = 0, kDisplaced = 1, kSmooth = 2, kCoarsest = 47;

  explicit Dicings(const TileCamera& camera) : camera_(camera) {}

  static int usualFor(const Caster& caster) {
    return !caster.material->uniformOpacity() ? kCutOut : caster.instance->displacement() ? kDisplaced : kSmooth;
  }

  const Shot& shot(int dicing) {
    static const auto kSettings = [] {
      std::array<RenderSettings, kCoarsest + 1> all;
      for (int i = 0; i <= kCoarsest; ++i) {
        const float texels = i <= kSmooth ? float(2 * i + 1) : std::ldexp(5.0F, i - kSmooth);
        all[i].shadingRate = texels * texels;
        all[i].blurCoarsening = 0;
      }
      return all;
    }();
    if (!shots_[dicing]) shots_[dicing].emplace(camera_.shot(kSettings[dicing]));
    return *shots_[dicing];
  }

 private:
  const TileCamera& camera_;
  std::array<std::optional<Shot>, kCoarsest + 1> shots_;
};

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

/// The most work, in micropolygons, that one caster may take in one tile: many layers, each of them filling it.
double allowanceOf(const Instance& instance) {
  constexpr double kLeast = 1 << 17, kLayers = 64, kPerFace = 4 * kPatchWork;
  const double perLayer = ShadowTile::kTexels / instance.shot().settings.shadingRate;
  return kLeast + kLayers * perLayer + kPerFace * instance.topology().faceCount();
}

/// The casters that one tile may see, and their drawing.
class TileCasters {
 public:
  TileCasters(const CasterGroup& group, const TileCamera& camera, int moments)
      : camera_(camera), dicings_(camera), moments_(moments) {
    group.forEachWithin([&](const Box3f& box) { return camera.maySee(box); },
                        [&](const Caster& caster) {
                          casters_.push_back(&caster);
                          instances_.push_back(&see(caster, Dicings::usualFor(caster)));
                        });
  }

  [[nodiscard]] bool empty() const { return casters_.empty(); }

  /// Returns false, with the canvas spoilt, if it takes more work than `mostWork`.
  bool draw(ShadowCanvas& canvas, double mostWork) const {
    thread_local const auto scratch = std::make_unique<Scratch>();
    auto& [splitter, batch, dicer, grid, opacity] = *scratch;
    double work = 0;
    splitter.start(instances_, [&](const ScreenBound& bound) {
      return (work += kPatchWork) > mostWork || TileCamera::misses(bound);
    });
    for (int i = 0; i < int(instances_.size()); ++i) splitter.add(i, Extent(*instances_[i], 0).onScreen());
    while (splitter.next(batch)) {
      dicer.dice(*instances_[batch.instance], batch.patches, grid);
      work += grid.quadCount;
      if (!TileCamera::misses(grid.bound)) canvas.draw(grid, opacityOf(*casters_[batch.instance]->material, *scratch));
    }
    return work <= mostWork;
  }

  /// More than all but extreme casters take together.
  [[nodiscard]] double allowance() const {
    double sum = 0;
    for (const Instance* instance : instances_) sum += allowanceOf(*instance);
    return sum;
  }

  /// What is hugely stretched, displaced or fast may reach a tile with every one of its countless micropolygons.
  /// Each such caster is diced more coarsely, until it keeps to its allowance.
  void coarsenExtremes() {
    constexpr int kSurveyWidth = 16;
    for (size_t i = 0; i < casters_.size(); ++i) {
      const double allowed = allowanceOf(*instances_[i]);
      for (int dicing = Dicings::usualFor(*casters_[i]); dicing < Dicings::kCoarsest;) {
        const double excess = PatchSurvey(*instances_[i], ShadowCanvas::kWindow, kSurveyWidth).work / allowed;
        if (excess <= 1) break;
        // Each step quarters the work. What is coarsened at all may as well be cheap.
        dicing = std::min(dicing + int(std::log2(excess) / 2) + 2, Dicings::kCoarsest);
        instances_[i] = &see(*casters_[i], dicing);
      }
    }
  }

 private:
  const Instance& see(const Caster& caster, int dicing) {
    const DetailKind detailKind =
        Dicings::usualFor(caster) == Dicings::kSmooth ? DetailKind::kPlain : DetailKind::kBumpy;
    return seen_.emplace_back(*caster.instance, dicings_.shot(dicing), camera_.worldToRaster(), moments_ > 1,
                              detailKind);
  }

  const TileCamera& camera_;
  Dicings dicings_;
  int moments_;
  std::deque<Instance> seen_;
  std::vector<const Caster*> casters_;
  std::vector<const Instance*> instances_;
};

}  // namespace

ShadowTile drawShadowTile(const CasterGroup& group, const ShadowView& view, const ShadowMap::Key& key, int moments) {
  const TileCamera camera(view, key, group.box());
  TileCasters casters(group, camera, moments);
  if (casters.empty()) return {};
  std::optional<ShadowCanvas> canvas;
  if (!casters.draw(canvas.emplace(camera.projection(), moments), casters.allowance())) {
    casters.coarsenExtremes();
    // A survey can miss, and then the tile goes without what is farthest from the light.
    casters.draw(canvas.emplace(camera.projection(), moments), 8 * casters.allowance());
  }
  return std::move(*canvas).finish(view.spread > 0 || moments > 1);
}

}  // namespace olema
