// Percentage-closer soft shadows over a pyramid of maps. A point reads the level whose texels are as fine as the
// picture is there. For a soft light it first looks through coarser levels for what casts on it, and then filters at
// the level where that caster's penumbra is a few texels wide. Bias follows the texel, so no scene needs its own.
#if defined(OLEMA_SHADE_SHADOW_READER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_SHADOW_READER_INL_H
#undef OLEMA_SHADE_SHADOW_READER_INL_H
#else
#define OLEMA_SHADE_SHADOW_READER_INL_H
#endif

#include "shade/light/shadow_filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

// In texels.
constexpr float kHardRadius = 1.25F, kDepthBias = 0.5F;
/// A receiver is lifted off its surface by a texel, or by this fraction of a penumbra's radius.
constexpr float kLiftInPenumbra = 0.2F;
/// A receiver's plane is followed up to this slope. Beyond it, the lift is enough.
constexpr float kSteepest = 8;
/// Over the widest share of a level's radii, the next level fades in.
constexpr float kFadeFrom = 0.75F;
constexpr int kMostSearchedLevels = 8;

HWY_INLINE Int exponentOf(Float x) { return (bitsOf(x) >> 23) - 127; }
HWY_INLINE Float powerOfTwo(Int exponent) { return floatFromBits((exponent + 127) << 23); }

/// Calls `visit(lanes, value)` for each value that the `wanted` lanes have.
template <class Visit>
HWY_INLINE void forEachValue(Int values, Mask wanted, Visit visit) {
  std::array<int32_t, kLanes> each;
  store(values, each.data());
  for (intptr_t lane; (lane = hn::FindFirstTrue(FloatTag(), wanted.raw)) >= 0;) {
    const Mask alike = wanted & (values == each[lane]);
    visit(alike, each[lane]);
    wanted = wanted & !alike;
  }
}

/// Receivers on a light's map, in its units.
struct MapPoints {
  Int face;
  Float x, y, inverseDepth, slopeX, slopeY;
  Float perLength;  ///< Units of the map in one of the scene.
};

/// A vector of receivers. Normals are on the light's side.
struct Points {
  Float3 position, normal, toLight;
  Float spacing;
  std::span<const Column3> path;
  int first;  ///< In the path's columns.
};

/// Looks a batch of points up in one map.
class MapReader {
 public:
  HWY_INLINE MapReader(const ShadowView& view, const ShadowMap& map)
      : view_(view),
        map_(map),
        axes_{Vec3f(view.axes[0]), Vec3f(view.axes[1]), Vec3f(view.axes[2])},
        source_(view.position) {}

  /// A penumbra's radius at each point, in scene units: the mean over the casters, each counted by how much light it
  /// may hide.
  HWY_NOINLINE Float penumbra(const Points& points, Mask wanted) {
    MapPoints seen = see(points.position, points.normal);
    const Int finest = exponentOf(finestTexel(points, seen.perLength));
    return searchLevels(points, seen, finest, wanted) / seen.perLength;
  }

  HWY_NOINLINE Float visibility(const Points& points, Float penumbra, Mask wanted) {
    const Float perLength = view_.isLocal ? see(points.position, points.normal).perLength : 1.0F;
    const Float texel = finestTexel(points, perLength), radius = min(penumbra * perLength, widest());
    const Int finest = exponentOf(texel);
    const Float lift = max(texel, radius * kLiftInPenumbra) / perLength;

    const Int level = max(finest, exponentOf(radius * (2 / kWidestRadius)));
    const Float texels = radius * powerOfTwo(0 - level);
    const Float light = filter(points, lift, level, texels, wanted);
    const Float fade = smoothstep((texels * (1 / kWidestRadius) - kFadeFrom) * (1 / (1 - kFadeFrom)));
    const Mask fading = wanted & (fade > 0.0F);
    if (!any(fading)) return light;
    return select(fading, lerp(light, filter(points, lift, level + 1, texels * 0.5F, fading), fade), light);
  }

 private:
  struct Level {
    int level = std::numeric_limits<int>::max(), moments = 0;
    Vec2f origin{0};
  };

  [[nodiscard]] HWY_INLINE Float3 onAxes(const Float3& v) const {
    const auto along = [&](int axis) HWY_ATTR { return dot(v, broadcast(axes_[axis])); };
    return {along(0), along(1), along(2)};
  }

  [[nodiscard]] HWY_INLINE MapPoints see(const Float3& position, const Float3& normal) const {
    const Float3 p = onAxes(position - broadcast(source_)), n = onAxes(normal);
    if (!view_.isLocal) {
      const Float perSlope = 1.0F / min(n.z, -1 / kSteepest);
      return {0, p.x, p.y, -p.z, n.x * perSlope, n.y * perSlope, 1.0F};
    }
    const Mask alongZ = abs(p.z) >= max(abs(p.x), abs(p.y)), alongY = abs(p.y) >= abs(p.x);
    const auto onFace = [&](const Float3& v) HWY_ATTR {
      return select(alongZ, v, select(alongY, Float3{v.z, v.x, v.y}, Float3{v.y, v.z, v.x}));
    };
    const Float3 q = onFace(p), m = onFace(n);
    const Float depth = max(abs(q.z), 1e-12F), inverseDepth = 1.0F / depth;
    const Float perSlope = 1.0F / min(dot(p, n), depth * (-1 / kSteepest));
    const Int face = select(alongZ, 0, select(alongY, Int(2), Int(4))) + select(q.z < 0.0F, Int(1), Int(0));
    return {face, q.x * inverseDepth, q.y * inverseDepth, inverseDepth, m.x * perSlope, m.y * perSlope, inverseDepth};
  }

  /// The greatest radius that a filter can have. Past this, it would reach too far round a cube.
  [[nodiscard]] HWY_INLINE float widest() const { return view_.isLocal ? 0.8F : 0x1p58F; }

  [[nodiscard]] HWY_INLINE Float finestTexel(const Points& points, Float perLength) const {
    // A level's texel is between half of this and all of it.
    Float texel = points.spacing * perLength * (1.25F * view_.coarseness);
    // A fast caster's shadow is blurred, and needs fewer moments in coarser texels. Its own surface may well be sharp,
    // if the camera follows it.
    constexpr float kTexelsOfTravel = 12, kMostCoarsening = 4;
    if (points.path.empty()) texel = clamp(map_.travel() / kTexelsOfTravel, texel, texel * kMostCoarsening);
    // A float cannot tell finer texels of a cube apart.
    return clamp(texel, view_.isLocal ? 0x1p-19F : 0x1p-59F, widest() / 4);
  }

  /// The widest penumbra that anything in the casters' box could cast.
  [[nodiscard]] HWY_INLINE Float widestPenumbra(const Points& points, const MapPoints& seen) const {
    const Float sine = min(view_.spread * seen.perLength, 1.0F);
    Float reach = std::numeric_limits<float>::max();
    const auto leave = [&](int axis, Float at, Float toLight) HWY_ATTR {
      const Float room = select(toLight > 0.0F, map_.box().max[axis] - at, at - map_.box().min[axis]);
      reach = select(abs(toLight) > sine, min(reach, max(room, 0.0F) / (abs(toLight) - sine)), reach);
    };
    leave(0, points.position.x, points.toLight.x);
    leave(1, points.position.y, points.toLight.y);
    leave(2, points.position.z, points.toLight.z);
    if (!view_.isLocal) return min(reach * view_.spread, widest());
    const Float fraction = min(reach * seen.inverseDepth, 0.9F);
    return min(view_.spread * seen.inverseDepth * fraction / (1.0F - fraction), widest());
  }

  HWY_INLINE Float searchLevels(const Points& points, const MapPoints& seen, Int finest, Mask wanted) {
    const Float widest = widestPenumbra(points, seen);
    const Int coarsest =
        clamp(exponentOf(widest * (1 / kLeastSearchedRadius)), finest, finest + (kMostSearchedLevels - 1));
    wanted = wanted & (widest > powerOfTwo(finest) * kHardRadius);
    if (!any(wanted)) return 0.0F;
    // The first weight stands for an open sky, which has no penumbra.
    Casters sum{1e-5F, 0.0F};
    const int last = maxOfLanes(select(wanted, coarsest, ShadowView::kFinestLevel));
    for (int level = minOfLanes(select(wanted, finest, ShadowView::kCoarsestLevel)); level <= last; ++level) {
      const Mask searching = wanted & (finest < level + 1) & (coarsest > level - 1);
      const float texel = firstLane(powerOfTwo(level));
      forEachTile(seen, level, searching, [&](const ShadowTile& tile, const TilePoints& at, Mask lanes) HWY_ATTR {
        const Casters found = findCasters(tile, at, view_.spread / texel, finest == level);
        sum = {select(lanes, sum.weight + found.weight, sum.weight),
               select(lanes, fma(found.radii, texel, sum.radii), sum.radii)};
      });
    }
    return min(sum.radii / sum.weight, widest);
  }

  /// `time` is from 0 up to 1.
  [[nodiscard]] HWY_INLINE Float3 positionAt(const Points& points, float time) const {
    const float along = time * float(points.path.size() - 1);
    const Float3 from = load(points.path[size_t(along)], points.first),
                 to = load(points.path[size_t(along) + 1], points.first);
    return fma(to - from, along - std::floor(along), from);
  }

  /// Each moment of the map is read where the receiver then is, so that a moving surface does not shade itself.
  HWY_INLINE Float filter(const Points& points, Float lift, Int levels, Float texels, Mask wanted) {
    Float result = 1.0F;
    forEachValue(levels, wanted, [&](Mask onLevel, int level) HWY_ATTR {
      const int moments = levelAt(level).moments;
      const bool follows = !points.path.empty() && map_.travel() > 0;
      const Float radius = max(texels, moments > 1 ? kNarrowRadius : kHardRadius);
      Float dark = 0.0F;
      for (int first = 0; first < (follows ? moments : 1); ++first) {
        const Float3 position = follows ? positionAt(points, (float(first) + 0.5F) / float(moments)) : points.position;
        MapPoints seen = see(fma(points.normal, lift, position), points.normal);
        forEachTile(seen, level, onLevel, [&](const ShadowTile& tile, const TilePoints& at, Mask lanes) HWY_ATTR {
          const int count = follows ? 1 : moments;
          const Mask narrow = lanes & (radius <= kNarrowRadius), wide = lanes & !narrow;
          if (any(narrow) && (count == 1 || any(narrow & mayBeShaded(tile, at)))) {
            dark = select(narrow, dark + filterNarrow(tile, first, count, at, radius), dark);
          }
          if (any(wide)) dark = select(wide, dark + filterWide(tile, first, count, at, radius, wide), dark);
        });
      }
      result = select(onLevel, 1.0F - dark / float(moments), result);
    });
    return select(result < 1e-5F, 0.0F, result);  // Rounding must not light an umbra.
  }

  /// Calls `visit(tile, points, lanes)` for each tile that has casters. The points of other lanes lie in it too.
  template <class Visit>
  HWY_INLINE void forEachTile(const MapPoints& seen, int level, Mask wanted, Visit visit) {
    constexpr float kSide = ShadowTile::kSide, kFarthest = 8191 * kSide;
    const Float texel = powerOfTwo(level), perTexel = powerOfTwo(-level);
    const Vec2f origin = levelAt(level).origin;
    const auto onLevel = [&](Float at, float offset) HWY_ATTR {
      const Float texels = fma(at, perTexel, offset);
      return select(abs(texels) < kFarthest, texels, 0.0F);
    };
    const Float x = onLevel(seen.x, origin.x), y = onLevel(seen.y, origin.y);
    const Float column = floor(x * (1 / kSide)), row = floor(y * (1 / kSide));
    const auto inTile = [](Float at, Float tile)
                            HWY_ATTR { return min(at - tile * kSide, kSide - 0.001F) + ShadowTile::kApron; };
    const Float texelDepth = texel * seen.perLength;
    TilePoints at{inTile(x, column),   inTile(y, row),      fma(texelDepth, kDepthBias, seen.inverseDepth),
                  seen.slopeX * texel, seen.slopeY * texel, texelDepth};
    const Int places = (roundToInt(column) << 18) | (roundToInt(row) & 0x3FFF) << 4 | seen.face;
    forEachValue(places, wanted, [&](Mask lanes, int place) HWY_ATTR {
      const ShadowTile& tile = tileAt({place & 15, level, place >> 18, int32_t(uint32_t(place) << 14) >> 18});
      if (!tile.opaque.empty()) visit(tile, at, lanes);
    });
  }

  HWY_INLINE const Level& levelAt(int level) {
    Level& known = levels_[level & 15];
    if (known.level != level) known = {level, map_.momentsAt(level), view_.originAt(level)};
    return known;
  }

  /// Valid until the next call.
  HWY_INLINE const ShadowTile& tileAt(const ShadowMap::Key& key) {
    auto& [known, tile] = recent_[((key.level + key.face) & 7) * 4 + (key.y & 1) * 2 + (key.x & 1)];
    if (!tile || known != key) tile = map_.tile(key);
    known = key;
    return *tile;
  }

  const ShadowView& view_;
  const ShadowMap& map_;
  std::array<Vec3f, 3> axes_;
  Vec3f source_;
  std::array<Level, 16> levels_;
  std::array<std::pair<ShadowMap::Key, std::shared_ptr<const ShadowTile>>, 32> recent_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
