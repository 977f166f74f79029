// Traces the samples of a PixelLight.
#include <numeric>

#include "shade/trace/mirror_rays.h"
#include "shade/trace/records/pixel_light.h"

namespace olema {

/// For one run of records.
class PixelLight::Tracer {
 public:
  Tracer(const TracedLight& light, RayCaster& caster)
      : light_(light), context_(light.context), shadows_(context_, caster), mirrors_(light, caster) {}

  /// Returns whether the record needs samples.
  bool add(const Record& record, const RecordSite& site, std::span<const ProbeHit> members) {
    // Its pixels may be smoother than its middle is.
    const bool mayMirror =
        record.shader->material().mayMirror(kGlossRoughness) && site.material.roughness < 1.5F * kGlossRoughness &&
        sharpnessOf(site,
                    site.material.roughness / (record.shader->material().uniformAppearance() != nullptr ? 1 : 2)) > 0;
    const bool hasEdge = std::ranges::any_of(site.shadowEdges, [](const auto& edge) { return edge.sharpness > 0; });
    if ((!mayMirror && !hasEdge) || members.empty() || members.front().probe == ProbeHit::kNoProbe) return false;
    for (const ProbeHit& member : members) {
      const Pixel pixel = pixelOf(site, member);
      Sample& sample = samples_.emplace_back(
          Sample{pixel.hit.position, pixel.origin.normal, pixel.hit.footprint, record.shader, member.probe});
      if (hasEdge) traceShadows(record, pixel, sample);
      if (!mayMirror) continue;
      mirrorHits_.push_back(pixel.hit);
      mirrorPixels_.emplace_back(pixel, samples_.size() - 1);
    }
    return true;
  }

  std::vector<Sample> finish() {
    std::vector<int> indices(mirrorHits_.size());
    std::iota(indices.begin(), indices.end(), 0);
    std::vector<MirrorRays::Reflection> reflections(mirrorHits_.size());
    forEachShaderBatch(context_.scene, mirrorHits_, indices, [&](const Shader& shader, std::span<const int> batch) {
      SurfacePoints points;
      const SurfaceInputs inputs = shader.inputs();
      for (const int i : batch) addHitPoint(context_.scene.objectOf(mirrorHits_[i]), mirrorHits_[i], inputs, points);
      MaterialProgram::Columns columns;
      const Appearance appearance = shader.material().evaluate(points, columns);
      for (size_t point = 0; point < batch.size(); ++point) {
        const auto& [pixel, sample] = mirrorPixels_[batch[point]];
        const Vec3f normal = pointOf(appearance.normal != nullptr ? *appearance.normal : points.normal, point);
        traceMirror(pixel, PointMaterial::of(appearance, point), pixel.origin.isBack ? -normal : normal,
                    samples_[sample], reflections[batch[point]]);
      }
    });
    mirrors_.finish();
    for (size_t i = 0; i < reflections.size(); ++i) {
      Sample& sample = samples_[mirrorPixels_[i].second];
      sample.reflection = std::isfinite(brightness(reflections[i].surfaces)) ? reflections[i].surfaces : Vec3f(0);
      sample.reflectionOpenness = reflections[i].openness;
    }
    return std::move(samples_);
  }

 private:
  /// A probe's hit, moved to the middle of its pixel as far as its triangle reaches.
  struct Pixel {
    const RecordSite* site;
    Hit hit;
    RayOrigin origin;
    std::array<Vec2f, 2> steps;  ///< In barycentric weights: across the pixel, and down it.
    Vec2f place;                 ///< On the screen.
    uint32_t sequenceIndex;
  };

  [[nodiscard]] Pixel pixelOf(const RecordSite& site, const ProbeHit& member) const {
    const RayObject& object = context_.scene.objectOf(member);
    const Triangle corners = object.triangleAt(member.triangle, kMidShutter);
    const float spacing = light_.depths.spacing;
    const int column = member.probe % light_.depths.columns, row = member.probe / light_.depths.columns;
    const Vec2f middle = (Vec2f(float(column), float(row)) + Vec2f(0.5F)) * spacing;
    const auto weightsAt = [&](const Vec2f& pixel) {
      return weightsInPlane(corners, Vec3f(0), context_.view.directionThrough(pixel));
    };
    const Vec2f weights = weightsAt(middle);
    MeshPoint point = member;
    point.weights = withinTriangle(weights);
    Hit hit{point, mixCorners(corners, point.weights), object.faceNormalOf(corners)};
    hit.footprint = context_.view.pixelSize(hit.position) * spacing;
    const bool back = hit.isBack(hit.position);
    return {&site,
            hit,
            object.originAt(point, kMidShutter, back),
            {weightsAt(middle + Vec2f(spacing, 0)) - weights, weightsAt(middle + Vec2f(0, spacing)) - weights},
            middle,
            mortonIndex(column, row)};
  }

  void traceShadows(const Record& record, const Pixel& pixel, Sample& sample) {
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
      if (isSoft) plan.expected = record.values[visibilityField(channel)] / record.values[trustField(channel)];
      plan.timePattern = pixel.sequenceIndex;
      if (rays < full) plan.pattern = pixel.sequenceIndex;
      shadows_.aim(channel, pixel.origin.position, pixel.origin.normal);
      sample.visibility[channel] = traceShadow(context_, shadows_, pixel.hit, pixel.origin, kMidShutter, plan);
      sample.shadowSharpness[channel] = uint8_t(255 * edge.sharpness);
    }
  }

  /// How far a reflection is finer than records are, from 0 to 1.
  [[nodiscard]] float sharpnessOf(const RecordSite& site, float roughness) const {
    constexpr float kSharpCells = 1.5F, kSoftCells = 3;
    const float cells = (site.reflectionBlur(roughness) + site.cameraBlur) / light_.records.cellSize;
    return (1 - fade(kMirrorRoughness, kGlossRoughness, roughness)) * (1 - fade(kSharpCells, kSoftCells, cells));
  }

  void traceMirror(const Pixel& pixel, const PointMaterial& material, const Vec3f& normal, Sample& sample,
                   MirrorRays::Reflection& sum) {
    constexpr float kReachPerBlur = 0.7F;
    const RecordSite& site = *pixel.site;
    const float sharpness = material.isMatte() ? 0 : sharpnessOf(site, material.roughness);
    if (!(sharpness > 0)) return;
    sample.reflectionSharpness = sharpness;
    const float strength = brightness(material.specularAlbedo(normal.dot(unit(pixel.hit.position))));
    const float blur = site.reflectionBlur(material.roughness);
    const bool isBlurred = blur > 1.5F;
    if (isBlurred) {
      sample.reflectionReach = kReachPerBlur * blur / light_.depths.spacing / std::sqrt(std::sqrt(context_.quality));
    }
    const bool moves = site.reflected == RecordSite::Reflected::kMovingThings;
    const bool hasEdges = site.reflected != RecordSite::Reflected::kOneThing;
    // Where the camera blurs, neighbours average each other.
    const bool needsSeveral = strength > 0.15F && hasEdges && site.cameraBlur < 2;
    const int count = context_.scaled(!needsSeveral ? 1 : moves ? 8 : 4);

    const RayObject& object = context_.scene.objectOf(pixel.hit);
    const float spread = std::max(std::min(site.anglePerPixel, 0.2F), material.roughness * material.roughness);
    const MirrorRays::Source source{&sum,
                                    Vec3f(1 / float(count)),
                                    light_.records.placeOf({pixel.place.x, pixel.place.y, 1}),
                                    pixel.hit.footprint,
                                    spread,
                                    strength};
    for (int ray = 0; ray < count; ++ray) {
      const uint32_t index = pixel.sequenceIndex * count + ray;
      // One ray from the lobe, or at one time, would be noise.
      const bool isSpread = count > 1 || site.cameraBlur >= 2 || blur > 3;
      const float time = moves && isSpread ? context_.view.timeAt(
                                                 context_.sequence(SequenceUse::kTime, 0).number(index), pixel.place.y)
                                           : kMidShutter;
      const Vec2f offset = count > 1 ? context_.sequence(SequenceUse::kPixel, 2)[ray] - Vec2f(0.5F) : Vec2f(0);
      MeshPoint point = pixel.hit;
      point.weights = withinTriangle(point.weights + pixel.steps[0] * offset.x + pixel.steps[1] * offset.y);
      const RayOrigin origin = count > 1 || (time != kMidShutter && object.moves())
                                   ? object.originAt(point, time, pixel.origin.isBack)
                                   : pixel.origin;
      const Vec3f toEye = -unit(context_.view.directionThrough(pixel.place + offset * light_.depths.spacing));
      const GgxLobe lobe(Frame(unit(normal + origin.normal - pixel.origin.normal)), toEye, material.roughness);
      Vec3f direction = lobe.mirrorDirection();
      if (isBlurred && isSpread) {
        // The lobe's far tail is drawn in, since its rare rays would be specks.
        const Vec3f aside = lobe.sample(context_.sequence(SequenceUse::kGloss, 0)[index]) - direction;
        const float farthest = 4 * material.roughness * material.roughness * std::sqrt(context_.quality);
        direction = unit(direction + aside / std::sqrt(1 + aside.length2() / (farthest * farthest)));
      }
      mirrors_.cast(origin.gatherRay(direction, time, 0), source);
    }
  }

  const TracedLight& light_;
  const TraceContext& context_;
  ShadowRays shadows_;
  MirrorRays mirrors_;
  std::vector<Sample> samples_;
  std::vector<Hit> mirrorHits_;
  std::vector<std::pair<Pixel, size_t>> mirrorPixels_;  ///< With the index of each one's sample.
};

void PixelLight::trace(TracedLight& light, const RecordSites& sites, const ParallelFor& parallelFor) {
  constexpr size_t kRun = 128;
  spacing_ = light.depths.spacing;
  columns_ = light.depths.columns;
  rows_ = light.depths.rows;
  channels_ = int(light.context.lights.channels.size());
  std::vector<std::vector<Sample>> runs(sites.sites.size() / kRun + 1);
  light.context.forEachRun(sites.sites.size(), kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
    Tracer tracer(light, caster);
    for (size_t i = begin; i < end; ++i) {
      Record& record = light.records.records[i];
      record.values[kDetailField] = float(tracer.add(record, sites.sites[i], sites.membersOf(sites.sites[i])));
    }
    runs[begin / kRun] = tracer.finish();
  });

  size_t count = 0;
  for (const std::vector<Sample>& run : runs) count += run.size();
  if (count == 0) return;
  firstAtProbe_.assign(light.depths.depths.size(), kNone);
  samples_.reserve(count);
  for (std::vector<Sample>& run : runs) {
    for (const Sample& sample : std::exchange(run, {})) {
      samples_.push_back(sample);
      samples_.back().next = std::exchange(firstAtProbe_[sample.probe], int(samples_.size()) - 1);
    }
  }
  for (const int step : {1, 2, 4}) filterReflections(step, parallelFor);
}

}  // namespace olema
