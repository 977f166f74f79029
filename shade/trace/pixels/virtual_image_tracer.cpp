#include "shade/trace/pixels/virtual_image_tracer.h"

#include "shade/trace/glass.h"
#include "shade/trace/hit_shading.h"
#include "shade/trace/pixels/part_light.h"
#include "shade/trace/pixels/probe_pixel.h"
#include "shade/trace/vertex_light.h"

namespace olema {
namespace {

using Samples = std::vector<VirtualImage::Sample>;

/// A near lamp shows in front of what lies behind it, and so has an image of its own.
std::vector<LightPart> partsOf(Lobe lobe, const LightRig& lights) {
  if (lobe == Lobe::kGlass || !lights.hasNearLamps()) return {{.lobe = lobe}};
  return {{.lobe = lobe, .ofLamps = false}, {.lobe = lobe, .ofSurroundings = false}};
}

/// How far along a ray the lamp lies whose highlight is brightest there.
float distanceToLamp(const LightRig& lights, const Ray& ray) {
  constexpr float kLeastSquaredAngle = 1e-5F;
  float most = 0, distance = kEndless;
  for (const Lamp& moving : lights.lamps) {
    const Lamp& lamp = moving.at(ray.time);
    const bool isDistant = lamp.kind == Lamp::Kind::kDistant, isArea = lamp.kind == Lamp::Kind::kArea;
    const Vec3f offset = isDistant ? lamp.position : lamp.position - ray.origin;
    const float squared = offset.length2(), along = offset.dot(ray.direction), size = lamp.radius * lamp.radius;
    const float squaredAngle = 1 - (along * along - size) / squared + kLeastSquaredAngle;
    const float glow = brightness(lamp.power) * (isArea ? kPi * size : 1) / (squared * squaredAngle * squaredAngle);
    if (!(along > 0 && glow > most)) continue;
    most = glow;
    distance = isDistant ? kEndless : along;
    if (const float toPlane = offset.dot(lamp.beamAxis) / ray.direction.dot(lamp.beamAxis); isArea && toPlane > 0) {
      distance = std::clamp(toPlane, along - 2 * lamp.radius, along + 2 * lamp.radius);
    }
  }
  return distance;
}

/// For one lobe, and one run of records.
class Tracer {
 public:
  Tracer(const TracedLight& light, std::span<const LightPart> parts, RayCaster& caster)
      : light_(light), context_(light.context), parts_(parts), lobe_(parts.front().lobe), caster_(caster) {}

  void add(const RecordSite& site) {
    for (const ProbeHit& member : site.members) {
      if (member.probe != ProbeHit::kNoProbe) pixels_.emplace_back(context_, caster_, light_.depths, site, member);
    }
    cellEnds_.push_back(pixels_.size());
  }

  void trace() {
    looks_.resize(pixels_.size());
    for (size_t begin = 0, end = 0; begin < pixels_.size(); begin = end) {
      const int object = pixels_[begin].hit.object;
      while (end < std::min(pixels_.size(), begin + kMaxPoints) && pixels_[end].hit.object == object) ++end;
      look(std::span(pixels_).subspan(begin, end - begin), &looks_[begin]);
    }
    for (size_t cell = 0, begin = 0; cell < cellEnds_.size(); begin = cellEnds_[cell++]) {
      for (size_t i = begin; i < cellEnds_[cell]; ++i) measureDivergence(i, begin, cellEnds_[cell]);
    }
  }

  [[nodiscard]] Samples samplesOf(size_t part) const {
    constexpr float kMostOverBumps = 3;
    Samples samples;
    for (size_t i = 0; i < looks_.size(); ++i) {
      const Look& look = looks_[i];
      if (!look.lights[part] || (look.isMapped && look.divergence > kMostOverBumps)) continue;
      const float toLamp =
          parts_[part].ofSurroundings
              ? kEndless
              : distanceToLamp(context_.lights, {pixels_[i].hit.position, look.leaving, context_.now()});
      samples.push_back(sampleOf(pixels_[i], std::min(look.distance, toLamp), look.divergence));
      samples.back().surfaces = *look.lights[part];
    }
    return samples;
  }

 private:
  struct Look {
    std::array<std::optional<Vec3f>, 2> lights;  ///< For each part that shows a picture here.
    Vec3f arriving, leaving;                     ///< The ways of the camera's ray.
    float distance;                              ///< From the surface to what that meets.
    float divergence;  ///< How many times as fast the rays of neighbouring pixels part as they did before.
    bool isMapped;     ///< By a normal map.
  };

  /// The pixels are on one object.
  void look(std::span<const ProbePixel> pixels, Look* looks) {
    constexpr float kLeastAlbedo = 1e-3F;
    const RayObject& object = context_.scene.objectOf(pixels.front().hit);
    const Shader& shader = *object.shader;
    const SurfaceInputs inputs = shader.inputs();
    SurfacePoints points;
    Column3 eyes;
    for (const ProbePixel& pixel : pixels) {
      setPoint(eyes, points.count, context_.view.pinhole());
      addHitPoint(object, pixel.hit, inputs, points, &caster_.facetAt(pixel.hit, pixel.hit.time));
    }
    MaterialProgram::Columns columns;
    const Appearance appearance = shader.material().evaluate(points, columns);
    IncidentSides incident;
    context_.rayCount += findIncidentLight(light_,
                                           {pixels.front().hit.object, points.count, points.position, points.normal,
                                            appearance, appearance.normalsOf(Lobe::kBase, points.normal)},
                                           incident);
    ColumnOf<PartLight> found;
    for (size_t part = 0; part < parts_.size(); ++part) {
      findPartLight({shader, points, appearance, incident, eyes, context_.view.span()}, parts_[part], context_.view,
                    found.data());
      for (int i = 0; i < points.count; ++i) {
        const auto& [color, albedo, share] = found[i];
        if (share > 0 && greatest(albedo) > kLeastAlbedo) looks[i].lights[part] = color / (albedo + Vec3f(1e-9F));
      }
    }

    const Column3& normals = appearance.normalsOf(lobe_, points.normal);
    for (int i = 0; i < points.count; ++i) {
      Look& look = looks[i];
      look.arriving = unit(context_.view.directionThrough(pixels[i].place));
      look.isMapped = &normals != &points.normal;
      lobe_ == Lobe::kGlass ? followThrough(pixels[i], pointOf(normals, i), PointMaterial::of(appearance, i), look)
                            : followMirrored(pixels[i], pointOf(normals, i), look);
    }
  }

  void followMirrored(const ProbePixel& pixel, const Vec3f& normal, Look& look) {
    const Ray ray = pixel.origin.gatherRay(mirrored(look.arriving, normal), context_.now(), 0);
    look.leaving = ray.direction;
    look.distance = caster_.intersect(ray).distance;
  }

  /// Through the glass's other faces, and through any flat ones beyond it, such as a second pane's.
  void followThrough(const ProbePixel& pixel, const Vec3f& firstNormal, const PointMaterial& material, Look& look) {
    constexpr int kMostFaces = 8;
    constexpr float kFlat = 0.99999F;
    Hit hit = pixel.hit;
    look.leaving = look.arriving;
    look.distance = 0;
    for (int face = 0; face < kMostFaces && hit.exists() && context_.scene.objectOf(hit).isGlass(); ++face) {
      const bool back = hit.isBack(look.leaving);
      const Vec3f normal = face > 0 ? caster_.originAt(hit, hit.time, back).normal : back ? -firstNormal : firstNormal;
      if (hit.object != pixel.hit.object && std::abs(normal.dot(hit.faceNormal)) < kFlat) break;
      const GlassFace::Scatter scatter = GlassFace(material, look.leaving, normal, back).scatterSmoothly();
      const Ray ray = caster_.originAt(hit, hit.time, back != scatter.through.has_value())
                          .gatherRay(scatter.through.value_or(scatter.mirrored), hit.time, 0);
      hit = caster_.intersect(ray);
      look.leaving = ray.direction;
      look.distance += hit.distance;
    }
  }

  void measureDivergence(size_t own, size_t cellBegin, size_t cellEnd) {
    Look& look = looks_[own];
    float squared = 1;
    for (size_t other = cellBegin; other < cellEnd; ++other) {
      const int apart = std::abs(pixels_[other].probe - pixels_[own].probe);
      if (apart != 1 && apart != light_.depths.columns) continue;
      squared = std::max(squared, (looks_[other].leaving - look.leaving).length2() /
                                      (looks_[other].arriving - look.arriving).length2());
    }
    look.divergence = std::sqrt(squared);
  }

  [[nodiscard]] VirtualImage::Sample sampleOf(const ProbePixel& pixel, float distance, float divergence) const {
    const Projection& projection = context_.view.projection();
    const float own = 1 / projection.divisorAt(context_.view.project(pixel.hit.position).z);
    const float fromEye = lengthOf(pixel.hit.position - context_.view.pinhole());
    const float seeming = own * (1 - 1 / (fromEye / distance + divergence));
    return {pixel.emptySample(context_.scene.objectOf(pixel.hit).shader), projection.shift(seeming) / kSubpixels,
            projection.shift(own) / kSubpixels};
  }

  const TracedLight& light_;
  const TraceContext& context_;
  std::span<const LightPart> parts_;
  Lobe lobe_;
  RayCaster& caster_;
  std::vector<ProbePixel> pixels_;
  std::vector<Look> looks_;
  std::vector<size_t> cellEnds_;  ///< Among the pixels.
};

using Runs = std::vector<Samples>;

template <class Visit>
void forEachSample(Runs& runs, const ParallelFor& parallelFor, Visit visit) {
  parallelFor(int(runs.size()), [&](int begin, int end) {
    for (int run = begin; run < end; ++run) std::ranges::for_each(runs[run], visit);
  });
}

/// A pixel on an outline has some of the nearer thing's light. Blurred with the background, that would be a halo.
void giveOutlinesToTheNearer(const DepthMap& probes, Runs& runs, const ParallelFor& parallelFor) {
  std::vector<float> nearest(probes.depths.size(), kEndless);
  for (const auto& run : runs) {
    for (const VirtualImage::Sample& sample : run) {
      nearest[sample.probe] = std::min(nearest[sample.probe], sample.shift);
    }
  }
  forEachSample(runs, parallelFor, [&](VirtualImage::Sample& sample) {
    const int column = sample.probe % probes.columns, row = sample.probe / probes.columns;
    for (const int step : {column > 0 ? -1 : 0, column + 1 < probes.columns ? 1 : 0, row > 0 ? -probes.columns : 0,
                           row + 1 < probes.rows ? probes.columns : 0}) {
      if (step != 0) sample.shift = std::min(sample.shift, nearest[sample.probe + step]);
    }
  });
}

/// Each of a pixel's samples stands for a part of the circle of confusion, and so finds the mean of about that much.
ProbeSamples<VirtualImage::Sample> filtered(const DepthMap& probes, Runs& runs, int samplesPerPixel,
                                            const ParallelFor& parallelFor) {
  constexpr int kWidestStep = 8;
  giveOutlinesToTheNearer(probes, runs, parallelFor);
  const float reachPerShift = 0.65F / std::sqrt(float(samplesPerPixel)) / probes.spacing;
  forEachSample(runs, parallelFor,
                [&](VirtualImage::Sample& sample) { sample.reach = std::abs(sample.shift) * reachPerShift; });
  ProbeSamples<VirtualImage::Sample> samples;
  samples.assign(probes, runs, kWidestStep, parallelFor);
  return samples;
}

}  // namespace

std::vector<VirtualImage> traceVirtualImages(const TracedLight& light, const RecordSites& sites, int samplesPerPixel,
                                             const ParallelFor& parallelFor) {
  constexpr size_t kRun = 64;
  std::vector<VirtualImage> images;
  for (const Lobe lobe : kLobes) {
    std::vector<const RecordSite*> chosen;
    std::vector<bool> isOnObject(light.context.scene.objects().size());
    for (const RecordSite& site : sites.sites) {
      if (!site.hasVirtualImage[size_t(lobe)] || site.members.empty()) continue;
      chosen.push_back(&site);
      isOnObject[site.hit.object] = true;
    }
    if (chosen.empty()) continue;
    const std::vector<LightPart> parts = partsOf(lobe, light.context.lights);
    std::vector<Runs> runs(parts.size(), Runs(chosen.size() / kRun + 1));
    light.context.forEachRun(chosen.size(), kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
      Tracer tracer(light, parts, caster);
      for (size_t i = begin; i < end; ++i) tracer.add(*chosen[i]);
      tracer.trace();
      for (size_t part = 0; part < parts.size(); ++part) runs[part][begin / kRun] = tracer.samplesOf(part);
    });
    for (size_t part = 0; part < parts.size(); ++part) {
      const auto samples = filtered(light.depths, runs[part], samplesPerPixel, parallelFor);
      if (!samples.all().empty()) images.emplace_back(parts[part], light.depths, samples.all(), isOnObject);
    }
  }
  return images;
}

}  // namespace olema
