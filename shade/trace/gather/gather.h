// Final gathering: the light that reaches a point from the sky, from emitters and from other surfaces.
#pragma once

#include "shade/trace/gather/gather_rays.h"
#include "shade/trace/gather/gather_sums.h"
#include "shade/trace/gather/gloss_paths.h"
#include "shade/trace/radiance_cache.h"
#include "shade/trace/records/record_sites.h"
#include "shade/trace/sequence_reader.h"

namespace olema {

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

}  // namespace olema
