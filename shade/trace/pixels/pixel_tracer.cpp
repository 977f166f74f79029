// Traces the samples of a PixelLight.

#include "shade/trace/pixels/mirrored_lamps.h"
#include "shade/trace/pixels/pixel_light.h"
#include "shade/trace/pixels/probe_pixel.h"
#include "shade/trace/pixels/specular_rays.h"

namespace olema {

/// For one run of records.
class PixelLight::Tracer {
 public:
  Tracer(const TracedLight& light, RayCaster& caster)
      : light_(light), context_(light.context), caster_(caster), shadows_(context_, caster), mirrors_(light, caster) {}

  /// Returns the record's `kDetailField`.
  float add(const Record& record, const RecordSite& site) {
    const std::span members = site.members;
    if (site.isFuzz) return 0;
    // Its pixels may be smoother than its middle is.
    const bool mayMirror =
        record.shader->material().mayMirror(kGlossRoughness) && site.material.roughness < 1.5F * kGlossRoughness &&
        site.reflectionSharpness(
            light_.records.cellSize,
            site.material.roughness / (record.shader->material().uniformAppearance() != nullptr ? 1 : 2)) > 0;
    const bool hasEdge = std::ranges::any_of(site.shadowEdges, [](const auto& edge) { return edge.sharpness > 0; });
    if (members.empty() || members.front().probe == ProbeHit::kNoProbe) return hasEdge ? kUntracedEdge : 0;
    if (!mayMirror && !hasEdge) return 0;
    for (const ProbeHit& member : members) {
      const ProbePixel pixel(context_, caster_, light_.depths, site, member);
      Sample& sample = samples_.emplace_back(Sample{pixel.emptySample(record.shader)});
      if (hasEdge) traceShadows(record, pixel, sample);
      if (!mayMirror) continue;
      mirrorPixels_.push_back(pixel);
      mirrorSamples_.push_back(samples_.size() - 1);
    }
    return 1;
  }

  std::vector<Sample> finish() {
    std::vector<SpecularRays::Sum> sums(mirrorPixels_.size());
    forEachAppearance(context_.scene, mirrorPixels_,
                      [&](int i, const Appearance& appearance, const SurfacePoints& points, int point) {
                        const Vec3f normal = pointOf(appearance.normalsOf(Lobe::kBase, points.normal), point);
                        traceMirror(mirrorPixels_[i], PointMaterial::of(appearance, point),
                                    mirrorPixels_[i].origin.isBack ? -normal : normal, samples_[mirrorSamples_[i]],
                                    sums[i]);
                      });
    mirrors_.finish();
    for (size_t i = 0; i < sums.size(); ++i) {
      Sample& sample = samples_[mirrorSamples_[i]];
      sample.surfaces = std::isfinite(brightness(sums[i].surfaces)) ? sums[i].surfaces : Vec3f(0);
      sample.openness = sums[i].openness;
    }
    return std::move(samples_);
  }

 private:
  void traceShadows(const Record& record, const ProbePixel& pixel, Sample& sample) {
    for (int channel = 0; channel < int(context_.lights.channels.size()); ++channel) {
      const RecordSite::ShadowEdge& edge = pixel.site->shadowEdges[channel];
      if (edge.sharpness == 0) continue;
      // A faint shadow's noise is faint too.
      const bool isSoft = edge.moves || context_.lights.isSoft(channel);
      const int full = edge.moves ? 32
                       : isSoft   ? 16
                                  : 8,
                rays = context_.scaled(std::max(int(float(full) * edge.contrast), 2));
      ShadowPlan plan{.footprint = pixel.steps,
                      .acrossShutter = edge.moves,
                      .firstRays = std::min(rays, context_.scaled(isSoft ? 8 : 4)),
                      .mostRays = rays};
      if (isSoft) plan.expected = record.visibility(channel) / record.values[trustField(channel)];
      plan.timePattern = pixel.sequenceIndex;
      if (rays < full) plan.pattern = pixel.sequenceIndex;
      shadows_.aim(channel, pixel.origin.position, pixel.origin.normal);
      const Vec3f visibility = traceShadow(context_, shadows_, pixel.hit, pixel.origin, context_.now(), plan);
      layOver(sample.shadows[channel], visibility, edge.sharpness);
    }
  }

  /// As paint of that opacity.
  static void layOver(Sample::Shadow& shadow, const Vec3f& visibility, float weight) {
    if (!(weight > 0)) return;
    const auto toByte = [](float fraction) {
      return uint8_t(fraction > 0 ? std::lrint(255 * std::min(fraction, 1.0F)) : 0);
    };
    const float under = float(shadow.sharpness) / 255 * (1 - weight);
    for (int i = 0; i < 3; ++i) {
      shadow.visibility[i] =
          toByte(std::lerp(visibility[i], float(shadow.visibility[i]) / 255, under / (under + weight)));
    }
    shadow.sharpness = toByte(under + weight);
  }

  void traceMirror(const ProbePixel& pixel, const PointMaterial& material, const Vec3f& normal, Sample& sample,
                   SpecularRays::Sum& sum) {
    constexpr float kReachPerBlur = 0.7F;
    const RecordSite& site = *pixel.site;
    const float sharpness =
        material.isMatte() ? 0 : site.reflectionSharpness(light_.records.cellSize, material.roughness);
    if (!(sharpness > 0)) return;
    sample.reflectionSharpness = sharpness;
    for (int channel = 0; channel < int(context_.lights.channels.size()); ++channel) {
      const auto [visibility, share] =
          traceMirroredLamps(context_, caster_, channel, pixel.origin, material, normal, site.anglePerPixel);
      layOver(sample.shadows[channel], visibility, share * sharpness);
    }
    const float strength =
        brightness(material.specularAlbedo(normal.dot(context_.view.directionTo(pixel.hit.position))));
    const float blur = site.reflectionBlur(material.roughness);
    const bool isBlurred = blur > 1.5F;
    if (isBlurred) sample.reach = kReachPerBlur * blur / light_.depths.spacing / context_.fineness;
    const bool moves = site.reflected == RecordSite::Reflected::kMovingThings;
    const bool hasEdges = site.reflected != RecordSite::Reflected::kOneThing;
    // Where the camera blurs, neighbours average each other.
    const bool needsSeveral = strength > 0.15F && hasEdges && site.blurOf(Lobe::kBase) < 2;
    const int count = context_.scaled(!needsSeveral ? 1 : moves ? 8 : 4);

    const RayObject& object = context_.scene.objectOf(pixel.hit);
    const float spread = std::max(std::min(site.anglePerPixel, 0.2F), material.roughness * material.roughness);
    const Vec2f place = light_.records.placeOf({pixel.place.x, pixel.place.y, 1});
    for (int ray = 0; ray < count; ++ray) {
      const uint32_t index = pixel.sequenceIndex * count + ray;
      // One ray from the lobe, or at one time, would be noise.
      const bool isSpread = count > 1 || site.blurOf(Lobe::kBase) >= 2 || blur > 3;
      const float time = moves && isSpread ? context_.view.timeAt(
                                                 context_.sequence(SequenceUse::kTime, 0).number(index), pixel.place.y)
                                           : context_.now();
      const Vec2f offset = count > 1 ? context_.sequence(SequenceUse::kPixel, 2)[ray] - Vec2f(0.5F) : Vec2f(0);

      const RayOrigin origin = count > 1 || (time != context_.now() && object.moves())
                                   ? caster_.originAt(pixel.pointAt(offset), time, pixel.origin.isBack)
                                   : pixel.origin;
      const Vec3f toEye = -unit(context_.view.directionThrough(pixel.place + offset * light_.depths.spacing));
      const GgxLobe lobe = material.lobe(unit(normal + origin.normal - pixel.origin.normal), toEye);
      const Vec2f facet = context_.sequence(SequenceUse::kGloss, 0)[index];
      const Vec3f direction = isBlurred && isSpread
                                  ? lobe.mirroredBy(lobe.sampleTameFacet(facet, context_.steepestFacet()))
                                  : lobe.mirrorDirection();
      mirrors_.castMirrored(origin.gatherRay(direction, time, 0),
                            {&sum, Vec3f(1 / float(count)), place, {pixel.hit.footprint, spread}, strength, index});
    }
  }

  const TracedLight& light_;
  const TraceContext& context_;
  RayCaster& caster_;
  ShadowRays shadows_;
  SpecularRays mirrors_;
  std::vector<Sample> samples_;
  std::vector<ProbePixel> mirrorPixels_;
  std::vector<size_t> mirrorSamples_;  ///< The index of each one's sample.
};

void PixelLight::trace(TracedLight& light, const RecordSites& sites, const ParallelFor& parallelFor) {
  constexpr size_t kRun = 128;

  std::vector<std::vector<Sample>> runs(sites.sites.size() / kRun + 1);
  light.context.forEachRun(sites.sites.size(), kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
    Tracer tracer(light, caster);
    for (size_t i = begin; i < end; ++i) {
      Record& record = light.records.records[i];
      record.values[kDetailField] = tracer.add(record, sites.sites[i]);
    }
    runs[begin / kRun] = tracer.finish();
  });

  samples_.assign(light.depths, runs, 4, parallelFor);
}

}  // namespace olema
