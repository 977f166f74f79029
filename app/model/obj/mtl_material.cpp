// Where MTL leaves a meaning open, this takes Blender's, whose files are the most common.
#include "app/model/obj/mtl_material.h"

#include <cmath>

#include "app/model/formula.h"
#include "core/scene/image_source.h"

namespace olema {
namespace {

/// The height of white in a bump map, as a fraction of the picture's side.
constexpr float kBumpHeight = 0.01F;

float unit(float number) { return std::clamp(number, 0.0F, 1.0F); }

Vec3f notNegative(const Vec3f& color) {
  return {std::max(color.x, 0.0F), std::max(color.y, 0.0F), std::max(color.z, 0.0F)};
}

/// `bump` is meant for heights, but many exporters give it a normal map, whose mean is pale blue.
bool looksLikeNormalMap(const Image& image) {
  constexpr size_t kSamples = 1009;
  Vec3f mean(0);
  for (size_t i = 0; i < kSamples; ++i) {
    const size_t index = i * image.width * image.height / kSamples;
    const auto byte = [&](int shift) { return float(image.bytes[index] >> shift & 0xff) / 255; };
    mean += (image.bytes.empty() ? Vec3f(image.floats[index].r, image.floats[index].g, image.floats[index].b)
                                 : Vec3f(byte(0), byte(8), byte(16))) /
            kSamples;
  }
  return mean.z > std::max(mean.x, mean.y) + 0.1F;
}

class Translator {
 public:
  Translator(const MtlMaterial& from, const FindMtlImage& findImage) : from_(from), findImage_(findImage) {}

  [[nodiscard]] Material material(bool isPainted) const {
    Material material;
    material.baseColor = color("kd", 0.8F) * (isPainted && !from_.map("map_kd") ? Formula::vertexColor() : 1);
    material.emission = color("ke", 0);
    material.metallic = metallic();
    material.roughness = roughness();
    material.specular = specular();
    material.opacity = opacity();
    if (const MtlMap* normals = from_.map("norm")) {
      material.normal = withSlopesScaled(Formula::texture(place(*normals), Channels::kRgb), normals->bumpScale);
    } else if (const MtlMap* bumps = from_.map("bump")) {
      material.normal = normalOfBumps(*bumps);
    }
    return material;
  }

 private:
  [[nodiscard]] float first(const std::string& keyword, float fallback) const {
    return from_.value(keyword).value_or(Vec3f(fallback)).x;
  }

  /// A picture is multiplied by the value, unless that is black, which exporters write when they mean none.
  [[nodiscard]] Formula color(const std::string& keyword, float fallback) const {
    const MtlMap* map = from_.map("map_" + keyword);
    const Vec3f value = notNegative(from_.value(keyword).value_or(Vec3f(map ? 0 : fallback)));
    if (!map) return value;
    return (value == Vec3f(0) ? Vec3f(1) : value) * read(*map, Channels::kRgb);
  }

  /// A picture replaces the value.
  [[nodiscard]] Formula number(const std::string& keyword, float fallback) const {
    const MtlMap* map = from_.map("map_" + keyword);
    return map ? read(*map, map->channel.value_or(Channels::kRed)) : unit(first(keyword, fallback));
  }

  [[nodiscard]] Formula roughness() const {
    if (from_.map("map_ns") && !from_.map("map_pr")) return number("ns", 0);
    return number("pr", 1 - std::sqrt(unit(first("ns", 250) / 1000)));
  }

  /// Without the physical statements, Blender turns ray-traced reflection on and writes the amount as a grey `Ka`.
  [[nodiscard]] Formula metallic() const {
    if (from_.value("pm") || from_.map("map_pm")) return number("pm", 0);
    if (from_.map("map_refl") && !from_.map("map_refl")->isEnvironment) return number("refl", 0);
    const Vec3f ambient = from_.value("ka").value_or(Vec3f(0));
    const bool reflects = first("illum", 2) == 3 || first("illum", 2) == 6;
    return reflects && ambient == Vec3f(ambient.x) ? unit(ambient.x) : 0;
  }

  /// A `Ks` of 0.5 is an ordinary dielectric.
  [[nodiscard]] Formula specular() const {
    const bool isPhysical = from_.value("pr") || from_.value("pm") || from_.map("map_pr") || from_.map("map_pm");
    if (from_.map("map_ks")) return 2 * number("ks", 0);
    if (first("illum", 2) < 2 && !isPhysical) return 0;
    const Vec3f given = from_.value("ks").value_or(Vec3f(isPhysical ? 0.5F : 0));
    return unit(2 * std::max({given.x, given.y, given.z}));
  }

  [[nodiscard]] Formula opacity() const {
    // MeshLab and photogrammetry tools write `Tr 1` for what is opaque.
    const float value = unit(first("d", first("tr", 0) == 1 ? 1 : 1 - first("tr", 0)));
    const MtlMap* map = from_.map("map_d");
    if (!map) return value;
    return (value == 0 ? 1 : value) *
           read(*map, map->channel.value_or(cutsOutColor() ? Channels::kAlpha : Channels::kAlphaOrRed));
  }

  [[nodiscard]] Formula normalOfBumps(const MtlMap& map) const {
    const PlacedTexture placed = place(map);
    const std::shared_ptr<const Image> image = placed.image->image(map.location);
    if (looksLikeNormalMap(*image)) return withSlopesScaled(Formula::texture(placed, Channels::kRgb), map.bumpScale);
    const Channels channel = map.channel.value_or(Channels::kRed);
    Formula color = Material().normal.constant;
    for (int axis = 0; axis < 2; ++axis) {
      const auto side = float(axis == 0 ? image->width : image->height);
      Vec2f halfPixel(0);
      Vec3f perRise(0);
      halfPixel[axis] = 0.5F / side;
      perRise[axis] = 0.5F * kBumpHeight * map.bumpScale * map.gain * side;
      color = color + perRise * Formula::texture(placed.shifted(-halfPixel), channel) +
              -perRise * Formula::texture(placed.shifted(halfPixel), channel);
    }
    return color;
  }

  /// Whether the colour's own picture gives the opacity too.
  [[nodiscard]] bool cutsOutColor() const {
    const MtlMap *color = from_.map("map_kd"), *opacity = from_.map("map_d");
    return color && opacity && findImage_(*color) == findImage_(*opacity);
  }

  [[nodiscard]] Formula read(const MtlMap& map, Channels channels) const {
    return map.gain * Formula::texture(place(map), channels) + map.base;
  }

  [[nodiscard]] PlacedTexture place(const MtlMap& map) const {
    PlacedTexture placed{{.image = findImage_(map), .namedAt = map.location, .ignoresAlpha = !cutsOutColor()}};
    placed.perU.x = map.scale.x;
    placed.perV.y = map.scale.y;
    placed.offset = map.offset;
    if (map.clamps) placed.wrap.fill(Wrap::kClamp);
    return placed;
  }

  const MtlMaterial& from_;
  const FindMtlImage& findImage_;
};

}  // namespace

Material toMaterial(const MtlMaterial& from, bool isPainted, const FindMtlImage& findImage) {
  return Translator(from, findImage).material(isPainted);
}

}  // namespace olema
