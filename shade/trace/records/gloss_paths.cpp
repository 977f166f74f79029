#include "shade/trace/records/gloss_paths.h"

#include "shade/trace/glass.h"
#include "shade/trace/hit_shading.h"

namespace olema {

void GlossPaths::finish() {
  constexpr int kMostFaces = 12;
  std::vector<Hit> hits;
  std::vector<PointMaterial> materials;
  for (int face = 0; face < kMostFaces && !paths_.empty(); ++face) {
    const std::vector<Path> paths = std::exchange(paths_, {});
    hits.resize(paths.size());
    materials.resize(paths.size());
    std::ranges::transform(paths, hits.begin(), &Path::hit);
    evaluateMaterials(context_.scene, hits, materials);
    for (size_t i = 0; i < paths.size(); ++i) extend(paths[i], materials[i]);
  }
  paths_.clear();
}

GlossPaths::Onwards GlossPaths::scatter(Path& path, const PointMaterial& material, const Vec3f& normal) const {
  const Hit& hit = path.hit;
  const uint32_t hash = hashPoint(hit.position);
  const auto number = [&](uint32_t which) { return toUnitInterval(hashBits(hash, which)); };
  const Vec2f place(number(0), number(1));
  if (!path.isShaded && number(2) < material.transmission * (1 - material.metallic)) {
    const bool back = hit.isBack(path.direction);
    const GlassFace::Scatter split =
        GlassFace(material, path.direction, normal, back).scatter(place, context_.steepestFacet());
    const bool goesThrough = split.through && number(3) >= split.reflectance;
    path.direction = goesThrough ? *split.through : split.mirrored;
    if (!goesThrough) return Onwards::kTurnsBack;
    path.weight *= clampedColor(material.baseColor, 1);
    if (!material.thinWalled) path.absorption = back ? Vec3f(0) : material.absorption;
    return Onwards::kGoesThrough;
  }
  if (!path.isShaded) {
    const Vec3f cached = cache_.light(hit.position, hit.normalFacing(path.direction));
    *path.sum += path.weight * (clampedColor(material.emission, path.mostEmission) + material.albedo() * cached);
  }
  path.weight *= material.mirrorAlbedo();
  if (path.reflections++ >= context_.bounces) return Onwards::kEnds;
  const GgxLobe lobe = material.lobe(normal, -path.direction);
  path.direction = lobe.mirroredBy(lobe.sampleTameFacet(place, context_.steepestFacet()));
  return Onwards::kTurnsBack;
}

void GlossPaths::extend(Path path, const PointMaterial& material) {
  constexpr float kFaint = 0.005F;
  const Hit from = path.hit;
  const bool back = from.isBack(path.direction);
  RayOrigin origin = caster_.originAt(from, from.time, back);
  const Onwards onwards = scatter(path, material, origin.normal);
  if (onwards == Onwards::kEnds || !(greatest(path.weight) > kFaint)) return;
  if (onwards == Onwards::kGoesThrough) origin = caster_.originAt(from, from.time, !back);

  const Ray ray = origin.gatherRay(path.direction, from.time, hashPoint(from.position) | 1);
  path.direction = ray.direction;
  path.hit = caster_.intersect(ray);
  if (!path.hit.exists()) {
    *path.sum += path.weight * context_.sky.at(ray.direction).radiance;
    return;
  }
  path.weight *= attenuation(path.absorption, path.hit.distance);
  path.hit.footprint = from.footprint + path.hit.distance / 16;
  path.isShaded = false;
  paths_.push_back(path);
}

}  // namespace olema
