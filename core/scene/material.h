// Materials and lights, as a scene gives them.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/math.h"
#include "core/scene/image.h"

namespace olema {

class ImageSource;
struct MaterialNode;

/// An image, and the file name by which an expression refers to it.
struct NamedImage {
  std::string name;
  std::shared_ptr<const ImageSource> source;
};

/// One input of a material: a constant, an expression from a scene, or a node tree from an imported model. The shading
/// stage compiles the last two. One number fills all three components.
struct MaterialValue {
  MaterialValue(float value = 0) : constant(value) {}
  MaterialValue(const Vec3f& value) : constant(value) {}
  MaterialValue(std::string text, SourceLocation where) : expression(std::move(text)), location(std::move(where)) {}

  [[nodiscard]] bool isConstant() const { return expression.empty() && !tree; }

  Vec3f constant{0};
  std::string expression;
  std::vector<NamedImage> images;            ///< All that it reads. A tree's have no names.
  std::shared_ptr<const MaterialNode> tree;  ///< Null if there is an expression.
  SourceLocation location;                   ///< Of the expression's first character, or of the tree's first texture.
};

/// glTF's metallic-roughness model, and the layers that its extensions add.
struct Material {
  [[nodiscard]] bool isDisplaced() const { return !displacement.isConstant() || displacement.constant != Vec3f(0); }

  MaterialValue baseColor = 0.8F;
  MaterialValue metallic = 0.0F;
  MaterialValue roughness = 0.5F;
  MaterialValue specular = 1.0F;
  MaterialValue emission = 0.0F;
  MaterialValue opacity = 1.0F;                 ///< Scales emission too.
  MaterialValue occlusion = 1.0F;               ///< Baked. The darker of it and the traced value counts.
  MaterialValue normal = Vec3f(0.5F, 0.5F, 1);  ///< The colour of a tangent-space normal map.
  MaterialValue displacement = 0.0F;            ///< Along the unit normal, in object space.
  bool doubleSided = true;

  MaterialValue specularColor = 1.0F;
  MaterialValue ior = 1.5F;  ///< 0 stands for an endless one, which leaves the reflectance to `specularColor`.
  MaterialValue transmission = 0.0F;
  MaterialValue attenuationColor = 1.0F;     ///< What is left of white light after that distance, in the world.
  MaterialValue attenuationDistance = 0.0F;  ///< 0 stands for an endless one.
  bool thinWalled = false;                   ///< Otherwise glass is the boundary of a solid, and refracts.
  MaterialValue clearcoat = 0.0F;
  MaterialValue clearcoatRoughness = 0.0F;
  MaterialValue clearcoatNormal = Vec3f(0.5F, 0.5F, 1);
  MaterialValue sheenColor = 0.0F;
  MaterialValue sheenRoughness = 0.0F;
  MaterialValue anisotropy = 0.0F;
  MaterialValue anisotropyRotation = 0.0F;  ///< In degrees, from the tangent towards the bitangent.
  MaterialValue iridescence = 0.0F;
  MaterialValue iridescenceIor = 1.3F;
  MaterialValue iridescenceThickness = 400.0F;  ///< In nanometres.

  bool usesMeshTangents = false;  ///< Otherwise tangents follow a texture's coordinates.
  bool isOnCurves = false;        ///< Highlights then spread round each fibre.
  Vec3d objectOrigin{0};          ///< The `origin` of its objects, which `Po` adds back.
};

/// In world space.
struct Light {
  enum class Type { kDistant, kPoint, kSpot, kAmbient, kEnvironment, kArea };

  Type type = Type::kDistant;
  Vec3f power{1};  ///< Colour times intensity.
  Vec3d position{0, 3, 0};
  Vec3d direction{0, -1, 0};   ///< The way the light travels; of unit length.
  float cone = 45;             ///< A spot's full angle, in degrees.
  float blend = 0.15F;         ///< The fraction of that angle over which a spot fades.
  bool fadesAsSquare = false;  ///< As glTF's spots do. Otherwise the fade is a smooth step.
  float range = 0;             ///< If positive, a point or a spot fades to nothing at this distance, as glTF's do.
  float angle = 0;             ///< The full angle that a distant light spans, in degrees; up to 90.
  float radius = 0;            ///< Of a point or a spot.
  bool shadows = true;         ///< Otherwise it is never blocked, and does not bounce.

  /// An area light's two sides, at right angles to each other and to `direction`. Its `power` is radiance.
  std::array<Vec3d, 2> sides{Vec3d(1, 0, 0), Vec3d(0, 0, 1)};

  struct Place {
    bool operator==(const Place&) const = default;

    Vec3d position, direction;
    std::array<Vec3d, 2> sides;
  };
  static constexpr int kPathSteps = 32;
  /// At the ends of that many even steps across the shutter. Empty if it stands still.
  std::vector<Place> path{};

  // For an environment, whose picture `power` multiplies.
  std::shared_ptr<const Image> picture = nullptr;  ///< Latitude-longitude, with its centre along -Z.
  float rotation = 0;                              ///< About +Y, in degrees.
  bool visible = true;                             ///< As the backdrop.
};

}  // namespace olema
