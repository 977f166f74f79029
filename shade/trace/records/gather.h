// Final gathering: the light that reaches a point from the sky, from emitters and from other surfaces.
#pragma once

#include "shade/trace/radiance_cache.h"
#include "shade/trace/records/gather_rays.h"
#include "shade/trace/records/gloss_paths.h"
#include "shade/trace/records/record_sites.h"
#include "shade/trace/sequence_reader.h"

namespace olema {

/// Sums over rounds of rays. Each round's weights come to about its number of cosine rays.
struct GatherSums {
  /// What a white Lambert surface returns. The sky's own is scaled by the fraction that was seen, so that an open
  /// surface has no noise at all.
  [[nodiscard]] Vec3f diffuse() const;
  /// The rest of it, which comes from small, bright patches that few rays find, such as a wall beside a lamp.
  [[nodiscard]] Vec3f hotLight() const;

  // For the diffuse lobe.
  float weight = 0, openWeight = 0;
  Vec3f surfaces{0}, skySeen{0}, skySampled{0}, skyUnblocked{0};
  Vec3f gradient{0}, hotSpots{0};
  float hotLevel = kEndless;  ///< A bounce counts as a hot spot as far as it is brighter than this.
  float inverseDistance = 0;
  float followedSweep = 0;  ///< The angles, up to a radian, that hits on what the camera follows move through.
  float emitted = 0;        ///< The brightness of what emitters gave `surfaces`.

  // For the specular lobe.
  float glossWeight = 0;
  Vec3f glossSurfaces{0}, glossSky{0}, glossEmission{0};
  float glossSkySeen = 0, glossSkySampled = 0, glossInverseDistance = 0;
  int reflectedObject = -2;  ///< Of the last specular ray: -1 for the sky, and -2 before the first.
  bool reflectsSeveral = false, reflectsMotion = false;
};

/// Rays are drawn from the cosine, the specular lobe, the sky's brightness and the emitters' power. Each counts towards
/// both lobes, by multiple importance sampling. They run in batches, so that materials do. For one thread.
class Gatherer {
 public:
  Gatherer(const TraceContext& context, const RadianceCache& cache, RayCaster& caster)
      : context_(context), cache_(cache), caster_(caster) {}

  /// Casts rounds of about `count` rays of each kind, a power of two. `sums` is complete after the next `finish`.
  void gather(const RecordSite& site, float spacing, int count, GatherSums& sums, uint32_t firstRound = 0,
              int rounds = 1);
  void finish();

 private:
  struct Round;
  struct Volley;

  /// What a hit's emission, and the light that it reflects, count for in each lobe.
  struct Bounce {
    GatherSums* sums;
    Vec3f direction, tilt, tint;
    Vec2f emitted, reflected;
    float smoothness;
    bool showsMirrors;
  };

  [[nodiscard]] int emitterRaysFor(const Vec3f& position, const RayOrigin& origin, int count) const;
  void castRays(const Round& round, GatherPlan::Kind kind, int count);
  void castAtSky(const Round& round, Volley& volley);
  void castAtSurfaces(const Round& round, bool isGloss, Volley& volley);
  void castAtEmitters(const Round& round);

  void addHit(const Round& round, const TintedHit& hit, const Vec2f& lobes, Bounce bounce);
  void addBounce(size_t index);
  Hit followGlass(const Round& round, const Ray& ray, float weight);

  const TraceContext& context_;
  const RadianceCache& cache_;
  RayCaster& caster_;
  SequenceReader emitterPlaces_{context_, SequenceUse::kEmitter}, emitterTimes_{context_, SequenceUse::kTime};
  GlossPaths glossPaths_{context_, cache_, caster_};
  EmitterSource::Choice emitterChoice_;  ///< For the site whose rays are being cast.
  std::vector<Hit> emitters_, hits_;
  std::vector<Bounce> pending_;
  std::vector<BounceMaterial> materials_;
  std::vector<RadianceCache::Query> places_;
  std::vector<Vec3f> cached_;
};

/// Sets a record's diffuse light and reflection from its own sums, unfiltered.
void setGathered(const GatherSums& sums, float roughness, Record& record);

}  // namespace olema
