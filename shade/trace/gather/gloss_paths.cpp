#include "shade/trace/gather/gloss_paths.h"

#include "shade/trace/glass.h"
#include "shade/trace/hit_shading.h"

namespace olema {
namespace {

/// How fast its normal turns, in radians for each unit of length.
float curvatureOf(const Facet& facet) {
  const Triangle normals = facet.normals(), &corners = facet.placed().corners;
  return std::sqrt(((normals[1] - normals[0]).length2() + (normals[2] - normals[0]).length2()) /
                   ((corners[1] - corners[0]).length2() + (corners[2] - corners[0]).length2() + 1e-30F));
}

}  // namespace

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
    for (size_t i = 0; i < paths.size(); ++i) {
      // Left to chance, the few rays that a pane's two faces reflect would show a bright thing as specks.
      const bool splits = face < 2 && !paths[i].hasTurnedBack && !paths[i].isShaded && materials[i].transmission > 0;
      extend(paths[i], materials[i], splits ? Branch::kThrough : Branch::kByChance);
      if (splits) extend(paths[i], materials[i], Branch::kBack);
    }
  }
  paths_.clear();
}

GlossPaths::Onwards GlossPaths::scatter(Path& path, const PointMaterial& material, const RayOrigin& origin,
                                        Branch branch) {
  const Hit& hit = path.hit;
  const uint32_t hash = hashPoint(hit.position);
  const auto number = [&](uint32_t which) { return toUnitInterval(hashBits(hash, which)); };
  const Vec2f place(number(0), number(1));
  if (!path.isShaded && number(2) < material.transmission * (1 - material.metallic)) {
    const bool back = hit.isBack(path.direction);
    const GlassFace::Scatter split =
        GlassFace(material, path.direction, origin.normal, back).scatter(place, context_.steepestFacet());
    const float reflectance = split.through ? split.reflectance : 1;
    const bool goesThrough = branch == Branch::kByChance ? number(3) >= reflectance : branch == Branch::kThrough;
    if (branch != Branch::kByChance) path.weight *= goesThrough ? 1 - reflectance : reflectance;
    if (goesThrough && !split.through) return Onwards::kEnds;
    path.direction = goesThrough ? *split.through : split.mirrored;
    if (!goesThrough) return Onwards::kTurnsBack;
    path.weight *= clampedColor(material.baseColor, 1);
    if (!material.thinWalled) path.absorption = back ? Vec3f(0) : material.absorption;
    return Onwards::kGoesThrough;
  }
  if (branch == Branch::kBack) return Onwards::kEnds;
  const Vec3f cached = cache_.light(hit.position, hit.normalFacing(path.direction));
  if (!path.isShaded) {
    // What glows behind glass alone has been found by straight rays.
    const Vec3f emission = clampedColor(material.emission, path.hasTurnedBack ? path.mostEmission : 0);
    *path.sum += path.weight * (emission + material.albedo() * cached);
  }
  path.weight *= material.mirrorAlbedo();
  if (path.weight == Vec3f(0)) return Onwards::kEnds;
  const bool isAsGoodAsDiffuse = number(4) < fade(kGlossRoughness, 2 * kGlossRoughness, material.roughness);
  *path.sum += path.weight * (isAsGoodAsDiffuse ? cached : highlight(path, material, origin));
  if (isAsGoodAsDiffuse || path.reflections++ >= context_.bounces) return Onwards::kEnds;
  const GgxLobe lobe = material.lobe(origin.normal, -path.direction);
  path.direction = lobe.mirroredBy(lobe.sampleTameFacet(place, context_.steepestFacet()));
  return Onwards::kTurnsBack;
}

/// Of the lamps that cast shadows, from a few of them if they are many.
Vec3f GlossPaths::highlight(const Path& path, const PointMaterial& material, const RayOrigin& origin) {
  constexpr size_t kMostLamps = 8;
  constexpr float kFaint = 0.05F, kDensestIfFlat = 1, kDensestIfRound = 6;
  // A sharp one would be found by too few rays, so it is spread, but no wider than a ray stands for. On a flat mirror
  // that is not at all: a glint that misses the view would come to cover it.
  const float turn = curvatureOf(caster_.facetAt(path.hit, path.hit.time)) * path.hit.footprint;
  const float spread = std::min(std::sqrt(turn), kGlossRoughness);
  const GgxLobe lobe(Frame(origin.normal), -path.direction, std::max({material.roughness, kLeastRoughness, spread}));
  // The peak of what stays sharp is cut off, or it would be specks.
  const float densest = std::lerp(kDensestIfFlat, kDensestIfRound, spread / kGlossRoughness);
  const std::vector<Lamp>& lamps = context_.lights.lamps;
  const size_t stride = lamps.size() / (kMostLamps + 1) + 1;
  uint32_t hash = hashPoint(origin.position);
  const auto next = [&] { return toUnitInterval(hash = hashBits(hash, 1)); };
  const SquarePoint place = SquarePoint::at(Vec2f{next(), next()});
  Vec3f sum(0);
  for (size_t i = hash % stride; i < lamps.size(); i += stride) {
    if (!lamps[i].isShadowed()) continue;
    const LampSample sample = lamps[i].at(path.hit.time).sample(origin.position, place);
    if (!(sample.toLight.dot(origin.normal) > 0)) continue;
    const float density = std::min(lobe.density(sample.toLight), densest), chance = std::min(density / kFaint, 1.0F);
    if (!(next() < chance)) continue;
    // Beside a lamp, the one point would be far brighter than all that the ray stands for.
    const float distant = std::min(sample.distance / (3 * path.hit.footprint + 1e-30F), 1.0F);
    sum += lamps[i].power * (sample.weight * distant * distant * density / chance) *
           caster_.transmittance(origin.shadowRay(sample.toLight, sample.distance, path.hit.time));
  }
  return sum * float(stride);
}

void GlossPaths::extend(Path path, const PointMaterial& material, Branch branch) {
  constexpr float kFaint = 0.005F;
  const Hit from = path.hit;
  const bool back = from.isBack(path.direction);
  RayOrigin origin = caster_.originAt(from, from.time, back);
  const Onwards onwards = scatter(path, material, origin, branch);
  if (onwards == Onwards::kEnds || !(greatest(path.weight) > (branch == Branch::kBack ? 0 : kFaint))) return;
  if (onwards == Onwards::kGoesThrough) origin = caster_.originAt(from, from.time, !back);

  const Ray ray = origin.gatherRay(path.direction, from.time, hashPoint(from.position) | 1);
  path.direction = ray.direction;
  path.hit = caster_.intersect(ray);
  if (!path.hit.exists()) {
    *path.sum += path.weight * context_.sky.at(ray.direction).radiance;
    return;
  }
  path.weight *= attenuation(path.absorption, path.hit.distance);
  path.hit.widenFrom(from.footprint);
  path.isShaded = false;
  path.hasTurnedBack |= onwards == Onwards::kTurnsBack;
  paths_.push_back(path);
}

}  // namespace olema
