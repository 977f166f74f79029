// Sharp reflections and refractions: rays whose hits are shaded in full, with their own textures, shadows and light.
#pragma once

#include <optional>
#include <vector>

#include "shade/trace/glass.h"
#include "shade/trace/pixels/hit_light.h"

namespace olema {

/// Gathers rays, and shades their hits in batches by material. For one thread.
class SpecularRays {
 public:
  struct Sum {
    /// About how many times as wide as their cones roughness has spread the rays.
    [[nodiscard]] float blur() const { return weightedBlur / (blurWeight + 1e-20F); }
    void scale(float by) { *this = {surfaces * by, openness * by, weightedBlur * by, blurWeight * by, moves}; }

    Vec3f surfaces{0};
    float openness = 0;  ///< The weight of the reflected rays that met nothing.
    float weightedBlur = 0, blurWeight = 0;
    bool moves = false;  ///< Whether a ray met something that does.
  };

  /// A width at a ray's origin, and what is added for each unit along it.
  struct Cone {
    float width = 0, spread = 0;
  };

  /// Where a ray comes from.
  struct Source {
    Sum* sum;
    Vec3f weight;
    Vec2f place;  ///< Where it shows, among the records.
    Cone cone;
    float strength;  ///< The fraction of what it finds that the picture shows.
    uint32_t index;  ///< In the sequences that choose microfacets.
    /// How many of its pixel's rays, which have consecutive indices, take turns at what is faint and deep in glass.
    uint32_t turns = 1;
  };

  /// A point of a surface, and the way that the eye looks at it.
  struct View {
    Hit hit;
    Vec3f direction;
    Vec3f normal;  ///< The layer's own, on the front.
  };

  SpecularRays(const TracedLight& light, RayCaster& caster)
      : context_(light.context), caster_(caster), light_(light, caster) {}

  // `source.sum` is complete after the next `finish`.
  void castMirrored(const Ray& ray, const Source& source);
  /// Finds the light that a layer takes in. The shader applies the surface's own colour and Fresnel term.
  void castLayer(Lobe layer, const View& view, const PointMaterial& material, const Source& source);
  void finish();

 private:
  /// What a ray that meets nothing adds.
  enum class Miss : uint8_t {
    kOpenness,
    kNothing,  ///< It has had its sky from the surface that it left.
    kBackdrop
  };

  struct Path : Source {
    /// What a part of its light counts for: 1; or, if the rays take turns at that, `turns` or 0.
    [[nodiscard]] float shareOf(float partStrength) const;
    /// For a path that stands for that part alone. Returns whether any of it is left.
    bool takeShare(float share);

    Miss miss = Miss::kOpenness;
    int bounces = 1;                          ///< Reflections so far, not counting those inside glass.
    int faces = 0;                            ///< That it has gone through, or been turned by inside glass.
    int layers = 0;                           ///< Partly clear surfaces that it has gone through.
    Cone blur{};                              ///< By roughness.
    Vec3f absorption{0}, outerAbsorption{0};  ///< Of the solid that it is in, and of the one round that.
    Ray ray{};
    Hit hit{};
  };

  /// One lobe at a hit.
  struct Finish {
    Vec3f albedo;
    float roughness;
    float scattered;  ///< The diffuse albedo under it.
  };

  /// What shading a hit leaves to do.
  struct Outcome {
    Vec3f color{0};
    bool isEnd = true;  ///< It is no glass, so this is what the path shows.
    size_t firstNext = 0, endNext = 0;
  };

  [[nodiscard]] RayOrigin originOn(const Hit& hit, bool back) const { return caster_.originAt(hit, hit.time, back); }
  /// Sets the path's ray and hit, and keeps it in `next_`. Returns whether it met anything.
  bool launch(Path path, const Ray& ray);
  void follow(Path path);
  void shadeBatch(const Shader& shader, std::span<const int> batch, std::span<const Path> paths);
  void findLight(const Path& path, const Appearance& appearance, const SurfacePoints& points, int point,
                 IncidentSides& sides);
  /// Returns the fraction of the lobe that a ray has been launched for, and sets `openness`.
  float mirrorAgain(const Path& path, const RayOrigin& origin, const Vec3f& normal, const Finish& finish,
                    float& openness);
  /// A direction of the lobe, from one of the sequences of such places.
  [[nodiscard]] Vec3f sampleLobe(const GgxLobe& lobe, int round, uint32_t index) const;
  /// Returns the glow of the lamps behind it. Unless it is the `first` face, it is weighed too.
  Vec3f crossGlass(const Path& path, const Vec3f& normal, const PointMaterial& material, float opacity, bool first);

  const TraceContext& context_;
  RayCaster& caster_;
  HitLight light_;
  std::vector<Path> paths_, next_;
  std::vector<Outcome> outcomes_;
};

}  // namespace olema
