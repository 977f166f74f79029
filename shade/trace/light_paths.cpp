#include "shade/trace/light_paths.h"

#include "shade/trace/hit_shading.h"

namespace olema {
namespace {

/// Traces a run of paths a bounce at a time, so that materials run in batches. For one thread.
class PathTracer {
 public:
  PathTracer(const TraceContext& context, RayCaster& caster, std::vector<PathSample>& samples)
      : context_(context), caster_(caster), samples_(samples) {}

  void trace(uint32_t firstPath, uint32_t endPath) {
    // Deeper cells matter ever less, and a cell needs only its own ray to pass light on.
    constexpr float kSurvival = 0.6F;
    constexpr int kDeepest = 8;
    start(firstPath, endPath);
    for (int depth = 0; !paths_.empty(); ++depth) {
      extend(depth);
      const SobolSequence survival = context_.sequence(SequenceUse::kSurvival, depth);
      std::erase_if(paths_, [&](const Path& path) {
        return !path.hit.exists() || depth == std::min(context_.bounces, kDeepest) ||
               (depth > 0 && survival.number(path.index) > kSurvival);
      });
    }
  }

 private:
  struct Path {
    uint32_t index;
    TintedHit hit;
    Vec3f direction;
  };

  void start(uint32_t firstPath, uint32_t endPath) {
    const SobolSequence pixels = context_.sequence(SequenceUse::kPixel, 0),
                        times = context_.sequence(SequenceUse::kTime, 0),
                        lens = context_.sequence(SequenceUse::kLens, 0);
    for (uint32_t index = firstPath; index < endPath; ++index) {
      Ray ray = context_.view.rayThrough(pixels[index] * context_.view.size(), times.number(index), lens[index]);
      ray.seed = hashBits(index) | 1;
      const TintedHit hit = firstShown(ray);
      if (hit.exists()) paths_.push_back({index, hit, ray.direction});
    }
    // What a mirror shows needs cells as much as what the camera does.
    hits_.clear();
    for (const Path& path : paths_) hits_.push_back(path.hit);
    evaluateHits();
    for (size_t i = 0; i < paths_.size(); ++i) {
      Path& path = paths_[i];
      const float chance = materials_[i].smoothness() * (0.2F + 0.6F * materials_[i].metallic);
      if (toUnitInterval(hashBits(path.index, 1)) >= chance) continue;
      const RayOrigin origin = originOf(path);
      const Ray ray = origin.gatherRay(mirrored(path.direction, origin.normal), path.hit.time, 0);
      path = {path.index, {caster_.intersect(ray)}, ray.direction};
    }
    std::erase_if(paths_, [](const Path& path) { return !path.hit.exists(); });
  }

  /// The camera sees through the back of a one-sided surface.
  TintedHit firstShown(Ray ray) {
    for (int culled = 0;; ++culled) {
      TintedHit hit = caster_.intersectThroughGlass(ray);
      if (!hit.exists() || culled == kMostClearLayers || context_.scene.objectOf(hit).doubleSided ||
          !hit.isBack(ray.direction)) {
        return hit;
      }
      ray.near = hit.distance * 1.0001F;
    }
  }

  [[nodiscard]] RayOrigin originOf(const Path& path) const {
    return context_.scene.objectOf(path.hit).originAt(path.hit, path.hit.time, path.hit.isBack(path.direction));
  }

  void evaluateHits() {
    for (Hit& hit : hits_) {
      hit.footprint = hit.distance / 8;
      if (hit.exists()) context_.emitters.narrow(hit);
    }
    materials_.resize(hits_.size());
    evaluateMaterials(context_.scene, hits_, materials_);
  }

  /// The sky and the emitters are each found by the cosine ray and by one of their own, weighed by the balance
  /// heuristic.
  void extend(int depth) {
    const SobolSequence cosines = context_.sequence(SequenceUse::kCosine, ~depth),
                        skies = context_.sequence(SequenceUse::kSky, ~depth),
                        emitters = context_.sequence(SequenceUse::kEmitter, ~depth);
    const size_t first = samples_.size();
    std::vector<Vec3f> emissionWeights;
    hits_.clear();
    for (Path& path : paths_) {
      const RayOrigin origin = originOf(path);
      const float time = path.hit.time;
      const uint32_t seed = hashBits(path.index, depth) | 1;
      const auto cosineDensity = [&](const Vec3f& way) { return std::max(origin.faceNormal.dot(way), 0.0F) / kPi; };
      const auto weigh = [&](const Vec3f& way, float ownDensity) {
        return cosineDensity(way) / (cosineDensity(way) + ownDensity + 1e-30F);
      };
      const auto addHit = [&](const TintedHit& hit, const Vec3f& way) {
        hits_.push_back(hit);
        emissionWeights.push_back(hit.tint * (hit.exists() ? weigh(way, context_.emitters.density(hit, way)) : 0));
      };
      const auto lightOf = [&](const SkySource::Sample& sky) {
        return sky.radiance * weigh(sky.direction, sky.density);
      };
      PathSample& sample =
          samples_.emplace_back(PathSample{path.hit.position, origin.faceNormal, lampLight(origin, path, depth)});

      path.direction = Frame(origin.faceNormal).sampleCosine(cosines[path.index]);
      path.hit = caster_.intersectThroughGlass(origin.gatherRay(path.direction, time, seed));
      addHit(path.hit, path.direction);
      if (!path.hit.exists()) sample.skyAndEmission = lightOf(context_.sky.at(path.direction)) * path.hit.tint;
      if (context_.sky.exists()) {
        if (!path.hit.exists()) sample.toSky = path.direction;
        const SkySource::Sample& sky = context_.sky.sample(skies[path.index]);
        if (cosineDensity(sky.direction) > 0) {
          sample.skyAndEmission += lightOf(sky) * caster_.transmittance(origin.gatherRay(sky.direction, time, 0));
        }
      }
      Vec3f way(0);
      TintedHit emitter;
      if (context_.emitters.exists()) {
        const MeshPoint point = context_.emitters.sample(emitters[path.index]);
        emitter = castAtEmitter(caster_, origin, context_.scene.objectOf(point).hitAt(point, time), seed, way);
      }
      addHit(emitter, way);
    }

    evaluateHits();
    for (size_t i = 0; i < paths_.size(); ++i) {
      PathSample& sample = samples_[first + i];
      for (const size_t hit : {2 * i, 2 * i + 1}) {
        if (hits_[hit].exists()) sample.skyAndEmission += materials_[hit].emission * emissionWeights[hit];
      }
      if (!paths_[i].hit.exists()) continue;
      sample.nextPosition = paths_[i].hit.position;
      sample.nextNormal = paths_[i].hit.normalFacing(paths_[i].direction);
      sample.nextAlbedo = materials_[2 * i].albedo() * paths_[i].hit.tint;
    }
  }

  /// One lamp of each channel is a candidate, and one of those gets the ray: resampled importance sampling.
  Vec3f lampLight(const RayOrigin& origin, const Path& path, int depth) {
    const LightRig& lights = context_.lights;
    if (lights.channels.empty()) return Vec3f(0);
    const Vec2f choice = context_.sequence(SequenceUse::kLampChoice, ~depth)[path.index];
    std::array<float, kMaxShadowChannels + 1> sums{0};
    std::array<const Lamp*, kMaxShadowChannels> candidates{};
    for (size_t i = 0; i < lights.channels.size(); ++i) {
      const std::vector<int>& channel = lights.channels[i];
      const Lamp& lamp = *(candidates[i] = &lights.lamps[channel[size_t(choice.x * float(channel.size()))]]);
      sums[i + 1] =
          sums[i] + brightness(lamp.power) * lamp.reach(origin.position, origin.normal) * float(channel.size());
    }
    const float total = sums[lights.channels.size()];
    if (!(total > 0 && total < kEndless)) return Vec3f(0);
    const size_t chosen = chooseByRunningSums(std::span(sums).first(lights.channels.size() + 1), choice.y).first;
    const Lamp& lamp = *candidates[chosen];
    const LampSample sample =
        lamp.at(path.hit.time)
            .sample(origin.position, SquarePoint::at(context_.sequence(SequenceUse::kLamp, ~depth)[path.index]));
    const float reach = sample.weight * origin.normal.dot(sample.toLight),
                chance = (sums[chosen + 1] - sums[chosen]) / total;
    if (!(reach > 0 && chance > 0)) return Vec3f(0);
    const Vec3f open = caster_.transmittance(origin.shadowRay(sample.toLight, sample.distance, path.hit.time));
    return lamp.power * (open * reach * float(lights.channels[chosen].size()) / (chance * kPi));
  }

  const TraceContext& context_;
  RayCaster& caster_;
  std::vector<PathSample>& samples_;
  std::vector<Path> paths_;
  std::vector<Hit> hits_;
  std::vector<PointMaterial> materials_;
};

}  // namespace

std::vector<PathSample> traceLightPaths(const TraceContext& context, const ParallelFor& parallelFor) {
  constexpr size_t kRun = 512;
  constexpr float kUsualPaths = 32768, kMostPaths = 1 << 20;
  // A small picture has few gather rays to show the cache's noise.
  const Vec2f size = context.view.size();
  const auto count =
      size_t(std::min(std::clamp(size.x * size.y / 2, kUsualPaths / 8, kUsualPaths) * context.quality, kMostPaths));
  std::vector<std::vector<PathSample>> runs((count + kRun - 1) / kRun);
  context.forEachRun(count, kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
    PathTracer(context, caster, runs[begin / kRun]).trace(begin, end);
  });
  std::vector<PathSample> all;
  for (std::vector<PathSample>& run : runs) {
    all.insert(all.end(), run.begin(), run.end());
    run = {};
  }
  return all;
}

}  // namespace olema
