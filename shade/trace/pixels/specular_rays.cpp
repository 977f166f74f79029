#include "shade/trace/pixels/specular_rays.h"

#include <numeric>

namespace olema {
namespace {

/// Faces of glass that a path may cross.
constexpr int kMostFacesOfAPath = 32;
/// A path is dropped once it adds less than this fraction to the picture, or half as much.
constexpr float kFaintReflection = 0.1F, kFaintThroughGlass = 0.02F, kFaintRefraction = 0.002F;
/// Of a path's weight, behind partly clear surfaces. Even a lamp would not show.
constexpr float kNothingLeft = 1e-7F;
/// A reflection in a reflection is sharp up to the first roughness, and broad enough for records from the second.
constexpr float kPolished = 0.06F, kSatin = 0.16F;

}  // namespace

float SpecularRays::Path::shareOf(float partStrength) const {
  // Each face starts a reflection, so most of the work in glass is on these.
  constexpr int kDeepFace = 3;
  constexpr float kWeak = 0.1F;
  if (turns == 1 || faces < kDeepFace || !(partStrength < kWeak)) return 1;
  return (index + hashBits(index / turns, faces)) % turns == 0 ? float(turns) : 0;
}

bool SpecularRays::Path::takeShare(float share) {
  weight *= share;
  if (share != 1) turns = 1;
  return weight != Vec3f(0);
}

void SpecularRays::castMirrored(const Ray& ray, const Source& source) {
  Path path{source};
  path.ray = ray;
  path.hit = caster_.intersect(ray);
  follow(path);
}

void SpecularRays::castLayer(Lobe layer, const View& view, const PointMaterial& material, const Source& source) {
  Path path{source};
  path.ray = {view.hit.position, view.direction, view.hit.time};
  path.hit = view.hit;
  if (layer == Lobe::kGlass) {
    path.bounces = 0;
    source.sum->surfaces += source.weight * crossGlass(path, view.normal, material, 1, true);
  } else {
    const bool back = view.hit.isBack(view.direction);
    const GgxLobe lobe(Frame(back ? -view.normal : view.normal), -view.direction, material.coatRoughness);
    const Vec3f direction =
        material.coatRoughness < kLeastRoughness ? lobe.mirrorDirection() : sampleLobe(lobe, 1, source.index);
    path.blur.spread = kLobeWidthPerAlpha * material.coatRoughness * material.coatRoughness;
    launch(path, originOn(view.hit, back).gatherRay(direction, view.hit.time, 0));
  }
  for (const Path& each : next_) follow(each);
  next_.clear();
}

Vec3f SpecularRays::sampleLobe(const GgxLobe& lobe, int round, uint32_t index) const {
  const Vec2f place = context_.sequence(SequenceUse::kGloss, round)[index];
  return lobe.mirroredBy(lobe.sampleTameFacet(place, context_.steepestFacet()));
}

bool SpecularRays::launch(Path path, const Ray& ray) {
  path.ray = ray;
  path.hit = caster_.intersect(ray);
  return next_.emplace_back(path).hit.exists();
}

void SpecularRays::follow(Path path) {
  // Textures and the sky are averaged over a part of the blur, which the rays themselves then need not resolve.
  constexpr float kPrefiltered = 0.2F;
  Sum& sum = *path.sum;
  if (!path.hit.exists()) {
    if (path.miss == Miss::kOpenness) sum.openness += path.weight.x;
    if (path.miss == Miss::kBackdrop) {
      sum.surfaces +=
          path.weight *
          light_.backdrop(path.ray.direction, path.cone.spread + kPrefiltered * path.blur.spread, path.blur.spread);
    }
    sum.weightedBlur += brightness(path.weight) * path.blur.spread / path.cone.spread;
    sum.blurWeight += brightness(path.weight);
    return;
  }
  const float distance = path.hit.distance - path.ray.near;
  for (Cone* cone : {&path.cone, &path.blur}) cone->width += cone->spread * distance;
  path.hit.footprint = path.cone.width + kPrefiltered * path.blur.width;
  const Vec3f left = attenuation(path.absorption, distance);
  path.weight *= left;
  path.strength *= greatest(left);
  sum.moves |= context_.scene.objectOf(path.hit).moves();
  paths_.push_back(path);
}

void SpecularRays::finish() {
  std::vector<Hit> hits;
  std::vector<int> indices;
  while (!paths_.empty()) {
    const std::vector<Path> paths = std::exchange(paths_, {});
    hits.clear();
    for (const Path& path : paths) hits.push_back(path.hit);
    indices.resize(hits.size());
    std::iota(indices.begin(), indices.end(), 0);
    outcomes_.assign(hits.size(), {});
    forEachShaderBatch(caster_.scene(), hits, indices,
                       [&](const Shader& shader, std::span<const int> batch) { shadeBatch(shader, batch, paths); });
    // Batches depend on the company, so their results are added in the rays' own order.
    for (size_t i = 0; i < paths.size(); ++i) {
      const Path& path = paths[i];
      path.sum->surfaces += path.weight * outcomes_[i].color;
      if (outcomes_[i].isEnd) {
        path.sum->weightedBlur += brightness(path.weight) * path.blur.width / path.cone.width;
        path.sum->blurWeight += brightness(path.weight);
      }
      for (size_t next = outcomes_[i].firstNext; next < outcomes_[i].endNext; ++next) follow(next_[next]);
    }
    next_.clear();
  }
}

void SpecularRays::shadeBatch(const Shader& shader, std::span<const int> batch, std::span<const Path> paths) {
  SurfacePoints points;
  Column3 eyes;
  const SurfaceInputs inputs = shader.inputs();
  for (const int i : batch) {
    setPoint(eyes, points.count, paths[i].ray.origin);
    const Hit& hit = paths[i].hit;
    addHitPoint(caster_.scene().objectOf(hit), hit, inputs, points, &caster_.facetAt(hit, hit.time));
  }
  MaterialProgram::Columns columns;
  const Appearance appearance = shader.material().evaluate(points, columns);
  IncidentSides light;
  for (IncidentLight& side : light.sides) side.isTinted = context_.scene.hasGlass();
  Column shares;  // Of each point's shading.
  for (int point = 0; point < points.count; ++point) {
    const Path& path = paths[batch[point]];
    Outcome& outcome = outcomes_[batch[point]];
    const PointMaterial material = PointMaterial::of(appearance, point);
    const bool back = path.hit.isBack(path.ray.direction),
               isInside = back && material.transmission > 0 && !material.thinWalled;
    // Glass shows what the camera would, which is not the back of a one-sided surface.
    const bool isCulled = back && !isInside && path.bounces == 0 && !context_.scene.objectOf(path.hit).doubleSided;
    const float opacity = isCulled ? 0 : std::clamp(appearance.opacity.at(point), 0.0F, 1.0F);
    outcome.firstNext = next_.size();
    outcome.isEnd = opacity * (1 - material.transmission) > 0.5F;
    const bool isClear = material.transmission > 0.9F;
    const bool isLit = opacity > 0 && path.bounces <= context_.bounces && !(isInside && isClear);
    if (!isLit) outcome.color = material.emission * opacity;
    const auto reflected = [&] {
      return greatest(material.specularAlbedo(path.hit.faceNormal.dot(path.ray.direction)));
    };
    shares[point] = !isLit ? 0 : isClear ? path.shareOf(path.strength * reflected()) : 1;
    if (shares[point] > 0 && shader.isTraced()) {
      Path lit = path;
      lit.takeShare(shares[point]);
      findLight(lit, appearance, points, point, light);
    }
    if (path.faces < kMostFacesOfAPath && opacity > 0 && material.transmission > 0) {
      outcome.color +=
          crossGlass(path, pointOf(appearance.normalsOf(Lobe::kGlass, points.normal), point), material, opacity, false);
    }
    if (path.layers < kMostClearLayers && greatest(path.weight) * (1 - opacity) > kNothingLeft) {
      Path behind = path;
      behind.weight *= 1 - opacity;
      behind.ray.near = path.hit.distance * 1.0001F;
      ++behind.layers;
      launch(behind, behind.ray);
    }
    outcome.endNext = next_.size();
  }
  if (std::ranges::max(std::span(shares).first(points.count)) == 0) return;
  std::array<ColumnOf<Rgba>, 2> colors;
  shader.shadeHits(points, appearance, light, colors[0].data(), colors[1].data(), eyes);
  for (int point = 0; point < points.count; ++point) {
    const Path& path = paths[batch[point]];
    const Rgba& color = colors[path.hit.isBack(path.ray.direction) ? 1 : 0][point];
    if (shares[point] > 0) outcomes_[batch[point]].color += Vec3f(color.r, color.g, color.b) * shares[point];
  }
}

void SpecularRays::findLight(const Path& path, const Appearance& appearance, const SurfacePoints& points, int point,
                             IncidentSides& sides) {
  const Hit& hit = path.hit;
  const bool back = hit.isBack(path.ray.direction);
  IncidentLight& light = sides[int(back)];
  const RayOrigin origin = originOn(hit, back);
  const Vec3f diffuse = light_.diffuse(hit, origin, path.bounces <= 1 ? std::optional(path.place) : std::nullopt);
  setPoint(light.diffuse, point, diffuse);
  light.openness[point] = 0;
  const PointMaterial material = PointMaterial::of(appearance, point);
  light_.findShadows(hit, origin, path.strength * (1 - 0.9F * material.transmission), brightness(diffuse), light,
                     point);

  // A flat mirror or window has records for the rough reflections in what it shows. Elsewhere a faint or rough
  // reflection of a reflection shows the surface's diffuse light.
  // Records would mottle a polished metal, which has nothing but its reflection.
  const float rough = material.isMatte() || path.bounces > 1
                          ? 0
                          : std::lerp(fade(kPolished, kSatin, material.roughness),
                                      fade(kMirrorRoughness, kGlossRoughness, material.roughness), material.metallic);
  const HitLight::Reflection recorded = rough > 0 ? light_.reflection(hit, origin, path.place) : HitLight::Reflection();
  const float rest = 1 - rough * recorded.known;
  const float opacity = std::clamp(appearance.opacity.at(point), 0.0F, 1.0F);
  const Vec3f normal = pointOf(appearance.normalsOf(Lobe::kBase, points.normal), point);
  const Vec3f albedo = material.specularAlbedo(normal.dot(path.ray.direction)) * (opacity * rest);
  float& openness = light.reflectionOpenness[point];
  const float scattered = brightness(material.albedo());
  const float sharp = mirrorAgain(path, origin, normal, {albedo, material.roughness, scattered}, openness);
  setPoint(light.reflection, point, recorded.surfaces * rough + diffuse * (rest * (1 - sharp)));
  openness = recorded.openness * rough + openness * rest;
  if (appearance.layers.glass) setPoint(sides.behindGlass.surfaces, point, Vec3f(0));
  if (!appearance.layers.coat) return;
  const Vec3f coatNormal = pointOf(appearance.normalsOf(Lobe::kCoat, points.normal), point);
  const Vec3f coatAlbedo(material.coatAlbedo(coatNormal.dot(path.ray.direction)) * opacity);
  setPoint(sides.coat.surfaces, point,
           diffuse * (1 - mirrorAgain(path, origin, coatNormal, {coatAlbedo, material.coatRoughness, scattered},
                                      sides.coat.openness[point])));
}

float SpecularRays::mirrorAgain(const Path& path, const RayOrigin& origin, const Vec3f& normal, const Finish& finish,
                                float& openness) {
  const auto& [albedo, roughness, scattered] = finish;
  // On something dark, even a faint reflection is most of what shows.
  const float share = path.bounces == 1 ? brightness(albedo) / (brightness(albedo) + scattered + 0.02F) : 0;
  const float prominence = std::max(brightness(albedo), fade(0.2F, 0.6F, share) / 2);
  // A cone that has grown wide sees no sharp picture. But diffuse light cannot stand in for a metal's, since none of
  // it has come by way of a mirror.
  const float needed =
      std::max(1 - fade(0.02F, 0.1F, path.cone.spread + path.blur.spread), fade(0.25F, 0.5F, prominence));
  const float strength = path.strength * prominence * needed;
  const float faint = path.bounces == 0 ? kFaintThroughGlass : kFaintReflection;
  const float sharp = path.bounces < context_.bounces
                          ? (1 - fade(kMirrorRoughness, kGlossRoughness, roughness)) * fade(faint / 2, faint, strength)
                          : 0;
  openness = 0;
  if (sharp == 0) return 0;
  Path next = path;
  next.weight *= albedo * sharp;
  next.strength = path.strength * brightness(albedo) * needed;
  next.cone.spread += 0.01F + roughness * roughness;
  next.miss = Miss::kNothing;
  ++next.bounces;
  Vec3f direction = mirrored(path.ray.direction, normal);
  if (roughness > kPolished && path.bounces <= 1) {
    const GgxLobe lobe(Frame(normal.dot(path.ray.direction) > 0 ? -normal : normal), -path.ray.direction, roughness);
    direction = sampleLobe(lobe, 2 + path.bounces, path.index);
    next.blur.spread += kLobeWidthPerAlpha * roughness * roughness;
  }
  if (!launch(next, origin.gatherRay(direction, path.hit.time, 0))) openness = sharp;
  return sharp;
}

Vec3f SpecularRays::crossGlass(const Path& path, const Vec3f& normal, const PointMaterial& material, float opacity,
                               bool first) {
  const Hit& hit = path.hit;
  const bool back = hit.isBack(path.ray.direction), isSolid = !material.thinWalled;
  const GlassFace face(material, path.ray.direction, back ? -normal : normal, back);
  const GlassFace::Scatter scatter =
      face.isSmooth()
          ? face.scatterSmoothly()
          : face.scatter(context_.sequence(SequenceUse::kGlass, path.faces)[path.index], context_.steepestFacet());
  const auto branch = [&](const Vec3f& weight, float faint) {
    Path next = path;
    next.strength *= greatest(weight);
    next.weight *= weight * (first ? 1 : fade(faint / 2, faint, next.strength));
    next.miss = Miss::kBackdrop;
    next.blur.spread += face.blur();
    ++next.faces;
    return next;
  };
  // The shader finds the reflection on the outside.
  if (!scatter.through || (isSolid && back && !first)) {
    Path inside = branch(Vec3f(scatter.reflectance * opacity * material.transmission), kFaintThroughGlass);
    if (inside.takeShare(path.shareOf(inside.strength))) {
      launch(inside, originOn(hit, back).gatherRay(scatter.mirrored, hit.time, 0));
    }
  }
  if (!scatter.through) return Vec3f(0);

  const Vec3f passed =
      first ? Vec3f(1) : clampedColor(material.glassColor(), 1) * (opacity * (1 - scatter.reflectance));
  Path next = branch(passed, kFaintRefraction);
  const float share = path.shareOf(next.strength);
  if (!next.takeShare(share)) return Vec3f(0);
  if (isSolid) {
    next.absorption = back ? path.outerAbsorption : material.absorption;
    next.outerAbsorption = back ? Vec3f(0) : path.absorption;
  }
  const RayOrigin origin = originOn(hit, !back);
  launch(next, origin.gatherRay(*scatter.through, hit.time, 0));
  const std::optional<GgxLobe> lobe = face.isSmooth() ? std::nullopt : face.lobeBehind();
  // The same light is spread over wider angles outside a solid than in it.
  const bool enters = isSolid && !back;
  const float widening = enters ? material.ior * material.ior : 1;
  return lobe ? passed * (share / widening) *
                    light_.lampsBehind(origin, *lobe, face.blur(), hit.time, path.index, enters)
              : Vec3f(0);
}

}  // namespace olema
