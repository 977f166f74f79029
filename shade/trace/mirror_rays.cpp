#include "shade/trace/mirror_rays.h"

#include <numeric>

namespace olema {

void MirrorRays::follow(const Ray& ray, Hit hit, Path path) {
  if (!hit.exists()) {
    // Past the first mirror, a ray that meets nothing has had its sky from the surface that it left.
    if (path.bounces == 0) path.sum->openness += path.weight.x;
    return;
  }
  hit.footprint = path.width + path.spread * hit.distance;
  path.ray = ray;
  hits_.push_back(hit);
  paths_.push_back(path);
}

void MirrorRays::finish() {
  while (!hits_.empty()) {
    const std::vector<Hit> hits = std::exchange(hits_, {});
    const std::vector<Path> paths = std::exchange(paths_, {});
    std::vector<int> indices(hits.size());
    std::iota(indices.begin(), indices.end(), 0);
    // Batches depend on the company, so their results are added in the rays' own order.
    colors_.resize(hits.size());
    nextRays_.assign(2 * hits.size(), {});
    forEachShaderBatch(caster_.scene(), hits, indices, [&](const Shader& shader, std::span<const int> batch) {
      shadeBatch(shader, batch, hits, paths);
    });
    for (size_t i = 0; i < hits.size(); ++i) paths[i].sum->surfaces += paths[i].weight * colors_[i];
    for (const std::optional<NextRay>& next : nextRays_) {
      if (next) follow(next->path.ray, next->hit, next->path);
    }
  }
}

void MirrorRays::shadeBatch(const Shader& shader, std::span<const int> batch, std::span<const Hit> hits,
                            std::span<const Path> paths) {
  constexpr int kMostLayers = 16;
  SurfacePoints points;
  Column3 eyes;
  const SurfaceInputs inputs = shader.inputs();
  for (const int i : batch) {
    setPoint(eyes, points.count, paths[i].ray.origin);
    addHitPoint(caster_.scene().objectOf(hits[i]), hits[i], inputs, points);
  }
  MaterialProgram::Columns columns;
  const Appearance appearance = shader.material().evaluate(points, columns);
  IncidentSides light;
  for (int point = 0; point < points.count && shader.isTraced(); ++point) {
    const int i = batch[point];
    nextRays_[2 * i] =
        findLight(hits[i], paths[i], appearance, points, point, light[hits[i].isBack(paths[i].ray.direction) ? 1 : 0]);
  }
  std::array<ColumnOf<Rgba>, 2> colors;
  shader.shade(points, appearance, light, colors[0].data(), colors[1].data(), &eyes);

  for (int point = 0; point < points.count; ++point) {
    const int i = batch[point];
    const Rgba& color = colors[hits[i].isBack(paths[i].ray.direction) ? 1 : 0][point];
    const bool isLit = paths[i].bounces < light_.context.bounces;
    colors_[i] = isLit ? Vec3f(color.r, color.g, color.b) : PointMaterial::of(appearance, point).emission * color.a;
    if (color.a == 1 || paths[i].layers == kMostLayers) continue;
    Path behind = paths[i];
    behind.weight *= 1 - color.a;
    behind.ray.near = hits[i].distance * 1.0001F;
    ++behind.layers;
    nextRays_[2 * i + 1] = {behind, caster_.intersect(behind.ray)};
  }
}

/// From the records that the mirror or the camera has there, as far as they stand for the point; and else from the
/// cache.
Vec3f MirrorRays::diffuseLight(const Hit& hit, const Path& path, const RayOrigin& origin) const {
  constexpr float kEnoughWeight = 0.1F;
  Vec3f sum(0);
  float total = 0;
  const auto addAround = [&](const RecordGrid& grid, const Vec2f& place) {
    grid.forEachAround(place, [&](const Record& record, float tent) {
      const float far = (record.position - hit.position).length2() / (64 * record.spacing * record.spacing);
      const float weight = tent * record.affinity(hit.position, origin.normal) / (1 + far * far);
      if (!(weight > 0)) return;
      sum += record.color(kDiffuseField) * weight;
      total += weight;
    });
  };
  if (path.bounces == 0 && !light_.mirroredRecords.records.empty()) addAround(light_.mirroredRecords, path.place);
  if (total < kEnoughWeight) {
    addAround(light_.records, light_.records.placeOf(light_.context.view.project(hit.position)));
  }
  if (total >= kEnoughWeight) return sum / total;
  return (sum + light_.cache.smoothIndirectLight(hit.position, origin.faceNormal) * (kEnoughWeight - total)) /
         kEnoughWeight;
}

/// A lamp that adds little to the picture gets a ray only by chance, and counts for as much more when it does.
void MirrorRays::findShadows(const Hit& hit, const RayOrigin& origin, float strength, float diffuse,
                             IncidentLight& light, int point) {
  constexpr float kFaintLamp = 0.01F, kPlainPenumbra = 0.2F;
  const TraceContext& context = light_.context;
  const uint32_t hash = hashPoint(hit.position);
  for (int channel = 0; channel < int(context.lights.channels.size()); ++channel) {
    shadows_.aim(channel, origin.position, origin.normal);
    const float contrast = shadows_.totalIrradiance() / (shadows_.totalIrradiance() + kPiF * diffuse + 1e-30F);
    const float chance = std::min(strength * contrast * context.quality / kFaintLamp, 1.0F);
    light.visibility[channel][point] = 0;
    if (!(toUnitInterval(hashBits(hash, channel)) < chance)) continue;
    const bool showsPenumbra = context.lights.isSoft(channel) && strength * contrast > kPlainPenumbra &&
                               hit.footprint < 4 * context.view.pixelSize(hit.position);
    const ShadowPlan plan{.firstRays = showsPenumbra ? 4 : 1,
                          .mostRays = showsPenumbra ? context.scaled(16) : 1,
                          .pattern = showsPenumbra ? 0 : hash};
    light.visibility[channel][point] = traceShadow(context, shadows_, hit, origin, hit.time, plan) / chance;
  }
}

std::optional<MirrorRays::NextRay> MirrorRays::findLight(const Hit& hit, const Path& path, const Appearance& appearance,
                                                         const SurfacePoints& points, int point, IncidentLight& light) {
  constexpr float kFaintest = 0.1F;
  const TraceContext& context = light_.context;
  const bool back = hit.isBack(path.ray.direction);
  const RayOrigin origin = context.scene.objectOf(hit).originAt(hit, hit.time, back);
  const Vec3f diffuse = diffuseLight(hit, path, origin);
  setPoint(light.diffuse, point, diffuse);
  light.openness[point] = 0;
  findShadows(hit, origin, path.strength, brightness(diffuse), light, point);

  // A faint or rough reflection of a reflection shows the surface's diffuse light.
  const PointMaterial material = PointMaterial::of(appearance, point);
  const Vec3f normal = pointOf(appearance.normal != nullptr ? *appearance.normal : points.normal, point);
  const Vec3f specular =
      material.specularAlbedo(normal.dot(path.ray.direction)) * std::clamp(appearance.opacity.at(point), 0.0F, 1.0F);
  // A cone that has grown wide sees no sharp picture.
  const float strength = path.strength * brightness(specular) * (1 - fade(0.02F, 0.1F, path.spread));
  const float sharp =
      path.bounces + 1 < context.bounces ? material.smoothness() * fade(kFaintest / 2, kFaintest, strength) : 0;
  setPoint(light.reflection, point, diffuse * (1 - sharp));
  light.reflectionOpenness[point] = 0;
  if (sharp == 0) return std::nullopt;
  Path next = path;
  next.weight *= specular * sharp;
  next.strength = strength;
  next.width = hit.footprint;
  next.spread = path.spread + 0.01F + material.roughness * material.roughness;
  next.ray = origin.gatherRay(mirrored(path.ray.direction, normal), hit.time, 0);
  ++next.bounces;
  const Hit nextHit = caster_.intersect(next.ray);
  if (!nextHit.exists()) light.reflectionOpenness[point] = sharp;
  return NextRay{next, nextHit};
}

}  // namespace olema
