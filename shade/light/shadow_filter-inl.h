// Reads the texels round points of one tile of a shadow map.
#if defined(OLEMA_SHADE_SHADOW_FILTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_SHADOW_FILTER_INL_H
#undef OLEMA_SHADE_SHADOW_FILTER_INL_H
#else
#define OLEMA_SHADE_SHADOW_FILTER_INL_H
#endif

#include "core/shadow_map.h"
#include "core/simd/fours-inl.h"
#include "shade/expression/maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Receivers in one tile. Lengths are in texels, from the corner of the apron.
struct TilePoints {
  /// What is nearer than this, at an offset from the point, stands over the receiver. Where the receiver's plane falls
  /// away, nothing below the point itself can shade it.
  [[nodiscard]] HWY_INLINE Float threshold(Float dx, Float dy) const {
    return inverseDepth + max(fma(slopeX, dx, slopeY * dy), 0.0F);
  }

  Float x, y;
  Float inverseDepth, slopeX, slopeY;
  Float texelDepth;  ///< The inverse depth that is as deep as a texel is wide.
};

constexpr float kNarrowRadius = 1.5F, kWidestRadius = ShadowTile::kApron - 1;

/// The filter is this along each axis, which is close to how much of a disc a straight edge hides.
HWY_INLINE Float parabola(Float offset, Float perRadius) { return max(1.0F - square(offset * perRadius), 0.0F); }

/// What a row of texels lets through.
HWY_INLINE Float lightThrough(const ShadowTile& tile, size_t first, Float threshold) {
  Float light = select(load(&tile.opaque[first]) > threshold, 0.0F, Float(1.0F));
  for (const ShadowTile::Veil& veil : tile.veils) {
    light = select(load(&veil.inverseDepth[first]) > threshold, light * load(&veil.transmittance[first]), light);
  }
  return light;
}

/// For radii up to kNarrowRadius, with lanes across points. Returns the shadow's sum over some moments.
HWY_INLINE Float filterNarrow(const ShadowTile& tile, int firstMoment, int moments, const TilePoints& at,
                              Float radius) {
  const Float left = floor(at.x) - 1.0F, top = floor(at.y) - 1.0F, perRadius = 1.0F / radius;
  std::array<Float, 3> dx, dy, across, down;
  for (int i = 0; i < 3; ++i) {
    dx[i] = left + (float(i) + 0.5F) - at.x;
    dy[i] = top + (float(i) + 0.5F) - at.y;
    across[i] = parabola(dx[i], perRadius);
    down[i] = parabola(dy[i], perRadius);
  }
  const FoursAt corner(roundToInt(fma(top, ShadowTile::kStride, left)));
  Float dark = 0.0F;
  for (int row = 0; row < 3; ++row) {
    Float3 threshold{at.threshold(dx[0], dy[row]), at.threshold(dx[1], dy[row]), at.threshold(dx[2], dy[row])};
    Float3 stopped{0.0F, 0.0F, 0.0F};
    for (int moment = firstMoment; moment < firstMoment + moments; ++moment) {
      const int first = moment * ShadowTile::kTexels + row * ShadowTile::kStride;
      Float4 opaque = corner.from(&tile.opaque[first]);
      Float3 light{select(opaque.x > threshold.x, 0.0F, Float(1.0F)), select(opaque.y > threshold.y, 0.0F, Float(1.0F)),
                   select(opaque.z > threshold.z, 0.0F, Float(1.0F))};
      for (const ShadowTile::Veil& veil : tile.veils) {
        Float4 inverseDepth = corner.from(&veil.inverseDepth[first]),
               fraction = corner.from(&veil.transmittance[first]);
        light = light * Float3{select(inverseDepth.x > threshold.x, fraction.x, 1.0F),
                               select(inverseDepth.y > threshold.y, fraction.y, 1.0F),
                               select(inverseDepth.z > threshold.z, fraction.z, 1.0F)};
      }
      stopped = stopped + (Float3{1.0F, 1.0F, 1.0F} - light);
    }
    dark = fma(dot(stopped, {across[0], across[1], across[2]}), down[row], dark);
  }
  return min(dark / ((across[0] + across[1] + across[2]) * (down[0] + down[1] + down[2])), float(moments));
}

/// Where the narrow filter might find anything, at any moment.
HWY_INLINE Mask mayBeShaded(const ShadowTile& tile, const TilePoints& at) {
  const auto cellOf = [](Float texel) HWY_ATTR { return floor((texel - 1.0F) * (1.0F / ShadowTile::kCell)); };
  const FoursAt corner(roundToInt(fma(cellOf(at.y), ShadowTile::kCellStride, cellOf(at.x))));
  Float4 upper = corner.from(tile.peaks.data()), lower = corner.from(&tile.peaks[ShadowTile::kCellStride]);
  return max(max(upper.x, upper.y), max(lower.x, lower.y)) > at.inverseDepth;
}

/// The lanes of a vector, to be read one by one.
struct EachLane : std::array<float, kLanes> {
  HWY_INLINE explicit EachLane(Float lanes) { store(lanes, data()); }
};

/// For radii up to kWidestRadius: a point at a time, with lanes along a row of texels. Returns the same.
HWY_INLINE Float filterWide(const ShadowTile& tile, int firstMoment, int moments, const TilePoints& at, Float radius,
                            Mask wanted) {
  constexpr int kWidth = 2 * ShadowTile::kApron;
  const Float left = floor(at.x - 0.5F) - kWidestRadius, top = floor(at.y - radius + 0.5F), perRadius = 1.0F / radius;
  const EachLane rows(select(wanted, ceil(at.y + radius - 0.5F) - top, 0.0F)),
      corner(fma(top, ShadowTile::kStride, left));
  const EachLane firstX(left + 0.5F - at.x), firstY(top + 0.5F - at.y);
  const EachLane inverseDepth(at.inverseDepth), slopeX(at.slopeX), slopeY(at.slopeY);
  std::array<std::array<float, kLanes>, kWidth> rowWeights;
  Float rowTotal = 0.0F;
  for (int row = 0; row < kWidth; ++row) {
    const Float weight = parabola(load(firstY.data()) + float(row), perRadius);
    store(weight, rowWeights[row].data());
    rowTotal = rowTotal + weight;
  }

  // Light is summed down each column. The columns are then added in one order, whatever the number of lanes.
  std::array<float, kLanes * kWidth> columns{};
  for (int lane = 0; lane < kLanes; ++lane) {
    for (int column = 0; column < kWidth && rows[lane] > 0; column += kLanes) {
      const Float across = (toFloat(laneIndices() + column) + firstX[lane]) * slopeX[lane];
      Float light = 0.0F, dy = firstY[lane];
      size_t index = size_t(corner[lane]) + column + firstMoment * ShadowTile::kTexels;
      for (int row = 0; row < int(rows[lane]); ++row, index += ShadowTile::kStride, dy = dy + 1.0F) {
        const Float threshold = max(fma(dy, slopeY[lane], across), 0.0F) + inverseDepth[lane];
        for (size_t moment = 0; moment < size_t(moments); ++moment) {
          light =
              fma(lightThrough(tile, index + moment * ShadowTile::kTexels, threshold), rowWeights[row][lane], light);
        }
      }
      store(light, &columns[lane * kWidth + column]);
    }
  }
  const FoursAt eachPoint(laneIndices() * kWidth);
  Float light = 0.0F, total = 0.0F;
  for (int column = 0; column < kWidth; column += 4) {
    Float4 sums = eachPoint.from(&columns[column]);
    Float dx = load(firstX.data()) + float(column);
    for (const Float sum : {sums.x, sums.y, sums.z, sums.w}) {
      light = fma(sum, parabola(dx, perRadius), light);
      total = fma(rowTotal, parabola(dx, perRadius), total);
      dx = dx + 1.0F;
    }
  }
  const Float dark = float(moments) - light / total;
  return select(dark < 1e-4F, 0.0F, dark);
}

/// The casters that one level shows round a point: how much of the light they may hide, and that times the radius of
/// their penumbrae in texels.
struct Casters {
  Float weight, radii;
};

/// Penumbrae narrower than this many texels are left to a finer level.
constexpr float kLeastSearchedRadius = 2;

/// `spread` is texels of penumbra for each unit of inverse depth. Every weight fades out, so the result has no jumps.
HWY_INLINE Casters findCasters(const ShadowTile& tile, const TilePoints& at, float spread, Mask isFinest) {
  constexpr float kCell = ShadowTile::kCell, kCellReach = 0.75F * kCell;
  const Float left = floor(at.x * (1 / kCell) - 1.5F), top = floor(at.y * (1 / kCell) - 1.5F);
  const FoursAt corner(roundToInt(fma(top, ShadowTile::kCellStride, left)));
  // A cell's peak may be the receiver itself, half a cell uphill.
  const Float margin = fma(abs(at.slopeX) + abs(at.slopeY), kCell / 2, at.texelDepth), perDepth = 1.0F / at.texelDepth;
  Casters found{0.0F, 0.0F};
  for (int row = 0; row < 4; ++row) {
    Float4 cells = corner.from(&tile.peaks[row * ShadowTile::kCellStride]);
    const std::array peaks{cells.x, cells.y, cells.z, cells.w};
    for (int column = 0; column < 4; ++column) {
      const Float peak = peaks[column];
      const Float dx = fma(left + (float(column) + 0.5F), kCell, -at.x),
                  dy = fma(top + (float(row) + 0.5F), kCell, -at.y);
      const Float over = peak - at.threshold(dx, dy) - margin;
      if (!any(over > 0.0F)) continue;
      const Float radius = clamp((peak - at.inverseDepth) * spread, 0.0F, 1e6F),
                  perReach = 1.0F / (radius + kCellReach);
      const Float inCone = max(1.0F - fma(dx, dx, dy * dy) * square(perReach), 0.0F);
      const Float owned = select(isFinest, 1.0F, clamp(radius - kLeastSearchedRadius, 0.0F, 1.0F));
      const Float inWindow = parabola(dx, 0.5F / kCell) * parabola(dy, 0.5F / kCell);
      const Float weight = clamp(over * perDepth, 0.0F, 1.0F) * owned * inWindow * inCone * square(perReach);
      found = {found.weight + weight, fma(weight, radius, found.radii)};
    }
  }
  return found;
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
