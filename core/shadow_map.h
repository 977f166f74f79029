// Shadow maps, as they pass from the rasterizer that draws them to the shaders that read them.
#pragma once

#include <array>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "core/math.h"
#include "core/surface_points.h"

namespace olema {

/// How one light sees the scene, in the space of SurfacePoints::position.
///
/// A distant light's map is a plane, measured in scene units, and inverse depth is minus the depth. A local light's is
/// six faces of a cube, measured in tangents, and inverse depth is 1 / depth. Either way a flat surface's inverse depth
/// is linear across the map, and so is the width of a penumbra in the inverse depth of what casts it.
struct ShadowView {
  static constexpr int kFinestLevel = -60, kCoarsestLevel = 60;

  /// `direction` is the way the light travels, or a local light's axis.
  static ShadowView distant(const Vec3d& direction, double halfAngle, const Vec3d& eye);
  static ShadowView local(const Vec3d& position, const Vec3d& direction, double radius);

  /// Where the map's origin lies in tile (0, 0) of a level, in texels. It keeps texels in place as the eye moves.
  [[nodiscard]] Vec2f originAt(int level) const;
  /// The axes of a face: two across it, and its depth. Faces 2 * i and 2 * i + 1 look along and against axes[2 - i].
  [[nodiscard]] std::array<Vec3d, 3> axesOf(int face) const;

  bool isLocal = false;
  std::array<Vec3d, 3> axes;  ///< The light travels along the last.
  Vec3d position{0};          ///< Of a local light.
  Vec2d eyeOnMap{0};          ///< Of a distant one: the eye's place on a map that is fixed in the world.
  float spread = 0;           ///< A penumbra's radius for each unit of inverse depth between caster and receiver.
  float leastCosine = -1;     ///< A spot sends no light farther from its axis.
  float coarseness = 1;       ///< How many shading samples a soft light's finest texel may span.
};

/// A square of texels, with an apron as wide as any filter reaches. Texels are sampled at their centres.
struct ShadowTile {
  static constexpr int kSide = 128, kApron = 8, kStride = kSide + 2 * kApron, kTexels = kStride * kStride;
  static constexpr int kCell = 4, kCellStride = kStride / kCell;
  static constexpr int kMaxVeils = 4;
  static constexpr float kNothing = -1e30F;

  /// One layer of surfaces that let light through.
  struct Veil {
    std::vector<float> inverseDepth, transmittance;
  };

  [[nodiscard]] size_t bytes() const {
    return sizeof(ShadowTile) + opaque.size() * sizeof(float) * (1 + 2 * veils.size());
  }

  // These have kTexels for each moment, or nothing at all if no caster is in view.
  std::vector<float> opaque;  ///< Inverse depth.
  std::vector<Veil> veils;
  std::vector<float> peaks;  ///< For a soft light or several moments: the greatest inverse depth in each cell of
                             ///< texels, at any moment.
};

/// What one light sees of some of the casters: endless tiles at every level of detail, each drawn when it is first
/// asked for. A texel of level L spans 2^L. A tile is a function of the scene and its key alone. Thread-safe.
class ShadowMap {
 public:
  static constexpr int kMaxMoments = 16;

  struct Key {
    auto operator<=>(const Key&) const = default;  // NOLINT(modernize-use-nullptr): it mistakes the implicit 0.

    int face, level, x, y;
  };

  ShadowMap(const Box3f& box, float travel) : box_(box), travel_(travel) {}
  virtual ~ShadowMap() = default;

  [[nodiscard]] virtual std::shared_ptr<const ShadowTile> tile(const Key& key) const = 0;

  /// Holds the casters.
  [[nodiscard]] const Box3f& box() const { return box_; }
  /// About the farthest that one of them crosses the map while the shutter is open.
  [[nodiscard]] float travel() const { return travel_; }
  /// How many times across the shutter a level's tiles hold. They are the middles of equal parts of it.
  [[nodiscard]] int momentsAt(int level) const;

 private:
  Box3f box_;
  float travel_;
};

/// One light's shadow is the product of those of its maps, which hold casters of different speeds.
struct Shadow {
  ShadowView view;
  std::vector<std::unique_ptr<const ShadowMap>> maps;
};

/// What a batch of points needs, beside positions and normals, to look up its shadows.
struct Receivers {
  /// Points that lie row by row on a surface.
  struct Lattice {
    int width, height;
  };

  std::span<const Shadow> shadows;
  std::vector<Lattice> lattices;  ///< The first points are these, one after another.
  Column spacing;                 ///< The finest detail that the picture can show there, in scene units.
  /// Where the points are at even times from the shutter's opening to its closing; empty if they stand still.
  std::vector<Column3> path;
};

}  // namespace olema
