#include "shade/trace/pixels/virtual_image_tracer.h"

#include "shade/trace/glass.h"
#include "shade/trace/hit_shading.h"
#include "shade/trace/pixels/probe_pixel.h"
#include "shade/trace/vertex_light.h"

namespace olema {
namespace {

/// For one run of records.
class Tracer {
 public:
  Tracer(const TracedLight& light, Lobe lobe, RayCaster& caster)
      : light_(light), context_(light.context), lobe_(lobe), caster_(caster) {}

  void add(const RecordSite& site) {
    for (const ProbeHit& member : site.members) {
      if (member.probe != ProbeHit::kNoProbe) pixels_.emplace_back(context_, caster_, light_.depths, site, member);
    }
    cellEnds_.push_back(pixels_.size());
  }

  std::vector<VirtualImage::Sample> finish() {
    looks_.resize(pixels_.size());
    for (size_t begin = 0, end = 0; begin < pixels_.size(); begin = end) {
      const int object = pixels_[begin].hit.object;
      while (end < std::min(pixels_.size(), begin + kMaxPoints) && pixels_[end].hit.object == object) ++end;
      look(std::span(pixels_).subspan(begin, end - begin), &looks_[begin]);
    }
    std::vector<VirtualImage::Sample> samples;
    for (size_t cell = 0, begin = 0; cell < cellEnds_.size(); begin = cellEnds_[cell++]) {
      for (size_t i = begin; i < cellEnds_[cell]; ++i) {
        if (looks_[i].light) samples.push_back(sampleOf(i, divergenceOf(i, begin, cellEnds_[cell])));
      }
    }
    return samples;
  }

 private:
  struct Look {
    std::optional<Vec3f> light;  ///< None if the lobe shows no picture here.
    Vec3f arriving, leaving;     ///< The ways of the camera's ray.
    float distance;              ///< From the surface to what it shows.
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
    std::array<ColumnOf<Rgba>, 2> colors;
    shader.shade(points, appearance, incident, colors[0].data(), colors[1].data(), &eyes, context_.view.span(), lobe_);

    for (int i = 0; i < points.count; ++i) {
      Look& look = looks[i];
      const PointMaterial material = PointMaterial::of(appearance, i);
      const Vec3f normal = pointOf(appearance.normalsOf(lobe_, points.normal), i);
      look.arriving = unit(context_.view.directionThrough(pixels[i].place));
      const Vec3f albedo = material.albedoOf(lobe_, normal.dot(look.arriving)) * appearance.opacity.at(i);
      if (material.smoothness(lobe_) == 0 || !(greatest(albedo) > kLeastAlbedo)) continue;
      // The surface's own colours stay with the surface, and are as sharp as it is.
      const Rgba& color = colors[int(pixels[i].origin.isBack)][i];
      look.light = Vec3f(color.r, color.g, color.b) / (albedo + Vec3f(1e-9F));
      lobe_ == Lobe::kGlass ? followThrough(pixels[i], normal, material, look)
                            : followMirrored(pixels[i], normal, look);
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

  /// How many times as fast the rays of neighbouring pixels part as they did before. It is 1 for a flat surface.
  [[nodiscard]] float divergenceOf(size_t own, size_t cellBegin, size_t cellEnd) const {
    // On each axis the lesser counts, so that a crease on one side does not.
    Vec2f squared(kEndless);
    for (size_t other = cellBegin; other < cellEnd; ++other) {
      const int apart = std::abs(pixels_[other].probe - pixels_[own].probe);
      if ((apart != 1 && apart != light_.depths.columns) || !looks_[other].light) continue;
      float& least = squared[int(apart != 1)];
      least = std::min(least, (looks_[other].leaving - looks_[own].leaving).length2() /
                                  (looks_[other].arriving - looks_[own].arriving).length2());
    }
    const auto measured = [](float value) { return value < kEndless ? value : 0; };
    return std::sqrt(std::max({measured(squared.x), measured(squared.y), 1.0F}));
  }

  [[nodiscard]] VirtualImage::Sample sampleOf(size_t i, float divergence) const {
    const ProbePixel& pixel = pixels_[i];
    const Projection& projection = context_.view.projection();
    const float own = 1 / std::max(context_.view.project(pixel.hit.position).z, projection.nearClip());
    const float fromEye = lengthOf(pixel.hit.position - context_.view.pinhole());
    const float seeming = own * (1 - 1 / (fromEye / looks_[i].distance + divergence));
    VirtualImage::Sample sample{pixel.emptySample(context_.scene.objectOf(pixel.hit).shader),
                                projection.shift(seeming) / kSubpixels, projection.shift(own) / kSubpixels};
    sample.surfaces = *looks_[i].light;
    return sample;
  }

  const TracedLight& light_;
  const TraceContext& context_;
  Lobe lobe_;
  RayCaster& caster_;
  std::vector<ProbePixel> pixels_;
  std::vector<Look> looks_;
  std::vector<size_t> cellEnds_;  ///< Among the pixels.
};

using Runs = std::vector<std::vector<VirtualImage::Sample>>;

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
    for (const VirtualImage::Sample& sample : run)
      nearest[sample.probe] = std::min(nearest[sample.probe], sample.shift);
  }
  forEachSample(runs, parallelFor, [&](VirtualImage::Sample& sample) {
    const int column = sample.probe % probes.columns, row = sample.probe / probes.columns;
    for (const int step : {column > 0 ? -1 : 0, column + 1 < probes.columns ? 1 : 0, row > 0 ? -probes.columns : 0,
                           row + 1 < probes.rows ? probes.columns : 0}) {
      if (step != 0) sample.shift = std::min(sample.shift, nearest[sample.probe + step]);
    }
  });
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
    Runs runs(chosen.size() / kRun + 1);
    light.context.forEachRun(chosen.size(), kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
      Tracer tracer(light, lobe, caster);
      for (size_t i = begin; i < end; ++i) tracer.add(*chosen[i]);
      runs[begin / kRun] = tracer.finish();
    });
    giveOutlinesToTheNearer(light.depths, runs, parallelFor);
    // Each of a pixel's samples stands for a part of the circle of confusion.
    const float reachPerShift = 0.65F / std::sqrt(float(samplesPerPixel)) / light.depths.spacing;
    forEachSample(runs, parallelFor,
                  [&](VirtualImage::Sample& sample) { sample.reach = std::abs(sample.shift) * reachPerShift; });
    ProbeSamples<VirtualImage::Sample> samples;
    samples.assign(light.depths, runs, 8, parallelFor);
    if (!samples.all().empty()) images.emplace_back(lobe, light.depths, samples.all(), std::move(isOnObject));
  }
  return images;
}

}  // namespace olema
