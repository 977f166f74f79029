#include "shade/trace/pixels/layer_light.h"

#include "shade/trace/pixels/probe_pixel.h"
#include "shade/trace/pixels/specular_rays.h"

namespace olema {

/// Casts one ray from each pixel of a run of records, and then more from the cells whose rays differ.
class LayerLight::Tracer {
 public:
  Tracer(const LayerLight& layer, const TracedLight& light, RayCaster& caster)
      : layer_(layer), light_(light), context_(light.context), caster_(caster), rays_(light, caster) {}

  void add(const RecordSite& site) {
    const std::span members = site.members;
    if (members.empty() || members.front().probe == ProbeHit::kNoProbe) return;
    for (const ProbeHit& member : members) pixels_.emplace_back(context_, caster_, light_.depths, site, member);
    cellEnds_.push_back(pixels_.size());
  }

  std::vector<LobeSample> finish() {
    looks_.resize(pixels_.size());
    forEachAppearance(
        context_.scene, pixels_, [&](int i, const Appearance& appearance, const SurfacePoints& points, int point) {
          Look& look = looks_[i];
          look.material = PointMaterial::of(appearance, point);
          look.normal = pointOf(appearance.normalsOf(layer_.lobe(), points.normal), point);
          look.strength = look.material.strengthOf(layer_.lobe(),
                                                   look.normal.dot(context_.view.directionTo(pixels_[i].hit.position)),
                                                   shaderOf(i)->isPane());
        });
    for (size_t i = 0; i < pixels_.size(); ++i) cast(i, context_.scaled(1));
    rays_.finish();
    for (size_t cell = 0, begin = 0; cell < cellEnds_.size(); begin = cellEnds_[cell++]) {
      const int count = moreRaysFor(begin, cellEnds_[cell]);
      for (size_t i = begin; i < cellEnds_[cell] && count > 0; ++i) cast(i, count);
    }
    rays_.finish();
    return samples();
  }

 private:
  struct Look {
    PointMaterial material;
    Vec3f normal;
    float strength;
    SpecularRays::Sum sum;
    int rays = 0;
  };

  [[nodiscard]] const Shader* shaderOf(size_t i) const { return context_.scene.objectOf(pixels_[i].hit).shader; }

  /// The pixel's sum becomes the mean of these and of those before them.
  void cast(size_t i, int count) {
    constexpr int kMostTurns = 4;
    const ProbePixel& pixel = pixels_[i];
    Look& look = looks_[i];
    look.sum.scale(float(look.rays) / float(look.rays + count));
    look.rays += count;
    if (!(look.strength > kLeastStrength)) return;
    const RayObject& object = context_.scene.objectOf(pixel.hit);
    const float bending = look.material.bendingOf(layer_.lobe());
    const float spread =
        light_.depths.spacing / context_.view.projection().focal() + std::min(bending * pixel.site->turnPerPixel, 0.2F);
    const Vec2f place = light_.records.placeOf({pixel.place.x, pixel.place.y, 1});
    for (int ray = 0; ray < count; ++ray) {
      const uint32_t index = pixel.sequenceIndex * count + ray;
      const float time =
          context_.scene.moves()
              ? context_.view.timeAt(context_.sequence(SequenceUse::kTime, 0).number(index), pixel.place.y)
              : context_.now();
      const Vec2f offset = count > 1 ? context_.sequence(SequenceUse::kPixel, 2)[ray] - Vec2f(0.5F) : Vec2f(0);
      SpecularRays::View view{
          pixel.hit, unit(context_.view.directionThrough(pixel.place + offset * light_.depths.spacing)), look.normal};
      view.hit.time = time;
      if (count > 1 || object.moves()) {
        view.hit = object.hitAt(pixel.pointAt(offset), time);
        const Vec3f turn = caster_.originAt(view.hit, time, pixel.origin.isBack).normal - pixel.origin.normal;
        view.normal = unit(look.normal + (pixel.origin.isBack ? -turn : turn));
      }
      rays_.castLayer(layer_.lobe(), view, look.material,
                      {&look.sum,
                       Vec3f(1 / float(look.rays)),
                       place,
                       {pixel.hit.footprint, spread},
                       look.strength,
                       index,
                       uint32_t(std::min(count, kMostTurns))});
    }
  }

  /// 0 if the first rays serve: they agree, or the camera's blur averages them.
  [[nodiscard]] int moreRaysFor(size_t begin, size_t end) const {
    constexpr float kVisibleContrast = 0.06F;
    Box3f colors;
    Interval openness{1, 0};
    float strength = 0;
    bool moves = false;
    for (const Look& look : std::span(looks_).subspan(begin, end - begin)) {
      if (!(look.strength > kLeastStrength)) continue;
      colors.extendBy(look.sum.surfaces);
      openness = hull(openness, {look.sum.openness, look.sum.openness});
      strength = std::max(strength, look.strength);
      moves |= look.sum.moves;
    }
    if (strength == 0 || pixels_[begin].site->blurOf(layer_.lobe()) >= 2) return 0;
    const float contrast = std::max(greatest(colors.size()) / (greatest(colors.max) + 1e-20F), openness.width());
    // A scrap of a surface has no neighbours to differ from.
    return strength * (end - begin < 4 ? 1 : contrast) < kVisibleContrast ? 0 : context_.scaled(moves ? 8 : 4);
  }

  [[nodiscard]] std::vector<LobeSample> samples() const {
    constexpr float kReachPerBlur = 0.45F;
    std::vector<LobeSample> all;
    for (size_t cell = 0, i = 0; cell < cellEnds_.size(); ++cell) {
      // One pixel's rays are too few to say how blurred it is.
      float meanBlur = 0;
      for (size_t other = i; other < cellEnds_[cell]; ++other) {
        meanBlur += looks_[other].sum.blur() / float(cellEnds_[cell] - i);
      }
      for (; i < cellEnds_[cell]; ++i) {
        const SpecularRays::Sum& sum = looks_[i].sum;
        if (!(looks_[i].strength > kLeastStrength) || !std::isfinite(brightness(sum.surfaces))) continue;
        LobeSample& sample = all.emplace_back(pixels_[i].emptySample(shaderOf(i)));
        sample.surfaces = sum.surfaces;
        sample.openness = sum.openness;
        if (sum.blur() > 0.2F && meanBlur < kEndless) sample.reach = kReachPerBlur * meanBlur / context_.fineness;
      }
    }
    return all;
  }

  const LayerLight& layer_;
  const TracedLight& light_;
  const TraceContext& context_;
  RayCaster& caster_;
  SpecularRays rays_;
  std::vector<ProbePixel> pixels_;
  std::vector<Look> looks_;
  std::vector<size_t> cellEnds_;  ///< Among the pixels.
};

void LayerLight::trace(const TracedLight& light, const RecordSites& sites, const ParallelFor& parallelFor) {
  constexpr size_t kRun = 64;
  const auto hasLayer = [&](const auto& each) {
    return each.shader != nullptr && isIn(each.shader->material().layers());
  };
  if (std::ranges::none_of(light.context.scene.objects(), hasLayer)) return;
  std::vector<std::vector<LobeSample>> runs(sites.sites.size() / kRun + 1);
  light.context.forEachRun(sites.sites.size(), kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
    Tracer tracer(*this, light, caster);
    for (size_t i = begin; i < end; ++i) {
      if (hasLayer(light.records.records[i])) tracer.add(sites.sites[i]);
    }
    runs[begin / kRun] = tracer.finish();
  });
  samples_.assign(light.depths, runs, 16, parallelFor);
}

LayerLight::Found LayerLight::at(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel,
                                 const Shader* shader) const {
  Found sum;
  samples_.forEachAround(position, normal, pixel, [&](const LobeSample& sample, float weight, int /*side*/) {
    if (sample.shader != shader) return;
    sum = {sum.surfaces + sample.surfaces * weight, sum.openness + sample.openness * weight, sum.coverage + weight};
  });
  const float total = std::max(sum.coverage, ProbeSamples<LobeSample>::kEnoughWeight);
  return {sum.surfaces / total, sum.openness / total, sum.coverage / total};
}

}  // namespace olema
