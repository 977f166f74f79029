#include "shade/trace/hit_shading.h"

#include "shade/material/albedo_table.h"

namespace olema {
namespace {

template <class Value, size_t kSize>
void setValue(std::array<Column, kSize>& columns, int point, const Value& value) {
  for (size_t axis = 0; axis < kSize; ++axis) columns[axis][point] = value[int(axis)];
}

/// The barycentric weights of two steps of `length`, at right angles in the triangle's plane.
std::array<Vec2f, 2> stepWeights(const Triangle& corners, float length) {
  const Vec3f first = corners[1] - corners[0], second = corners[2] - corners[0];
  const float base = std::max(lengthOf(first), 1e-18F), along = second.dot(first) / base;
  const float height = std::max(lengthOf(second - first * (along / base)), 1e-6F * base);
  return {Vec2f(length / base, 0), Vec2f(-along / base, 1) * (length / height)};
}

}  // namespace

void addHitPoint(const RayObject& object, const Hit& hit, const SurfaceInputs& wanted, SurfacePoints& points) {
  const RayMesh& proxy = object.mesh();
  const Mesh& mesh = *proxy.mesh;
  const int point = points.count++;
  const Imath::V3i &vertices = proxy.vertices[hit.triangle], &corners = proxy.corners[hit.triangle];
  const auto atVertices = [&](const auto& values) {
    return std::array{values[vertices.x], values[vertices.y], values[vertices.z]};
  };
  const auto atCorners = [&](const std::vector<Vec2f>& uvs) {
    return std::array{uvs[mesh.cornerUvs[corners.x]], uvs[mesh.cornerUvs[corners.y]], uvs[mesh.cornerUvs[corners.z]]};
  };
  const Triangle placed = wanted.steps.any() ? object.triangleAt(hit.triangle, hit.time) : Triangle();
  const std::array<Vec2f, 2> steps = wanted.steps.any() ? stepWeights(placed, hit.footprint) : std::array<Vec2f, 2>();
  const auto setSteps = [&](auto member, const auto& values) {
    for (int i = 0; i < 2; ++i) {
      setValue(points.steps[i].*member, point,
               (values[1] - values[0]) * steps[i].x + (values[2] - values[0]) * steps[i].y);
    }
  };
  const auto set = [&](auto& columns, bool withSteps, auto member, const auto& values) {
    setValue(columns, point, mixCorners(values, hit.weights));
    if (withSteps) setSteps(member, values);
  };

  using Steps = SurfaceSteps<Column>;
  setPoint(points.position, point, hit.position);
  if (wanted.steps.position) setSteps(&Steps::position, placed);
  if (wanted.normal) {
    setPoint(points.normal, point,
             unit(mixCorners(object.cornerNormals(hit.triangle, hit.time, hit.faceNormal), hit.weights)));
  }
  if (wanted.objectPosition || wanted.steps.objectPosition) {
    set(points.objectPosition, wanted.steps.objectPosition, &Steps::objectPosition,
        proxy.undisplaced.empty() ? object.objectTriangle(hit.triangle, kMidShutter) : atVertices(proxy.undisplaced));
  }
  if (wanted.uv || wanted.steps.uv) set(points.uv, wanted.steps.uv, &Steps::uv, atCorners(mesh.uvs));
  if (wanted.secondUv || wanted.steps.secondUv) {
    set(points.secondUv, wanted.steps.secondUv, &Steps::secondUv,
        atCorners(mesh.secondUvs.empty() ? mesh.uvs : mesh.secondUvs));
  }
  if (wanted.color) {
    setPoint(points.color, point, mesh.colors.empty() ? Vec3f(1) : mixCorners(atVertices(mesh.colors), hit.weights));
  }
  if (wanted.alpha) points.alpha[point] = mesh.alphas.empty() ? 1 : mixCorners(atVertices(mesh.alphas), hit.weights);
}

void forEachShaderBatch(const RayScene& scene, std::span<const Hit> hits, std::span<int> indices,
                        const std::function<void(const Shader&, std::span<const int>)>& visit) {
  while (!indices.empty()) {
    const Shader* shader = scene.objectOf(hits[indices.front()]).shader;
    const auto isAlike = [&](int index) { return scene.objectOf(hits[index]).shader == shader; };
    const std::span<int> alike(indices.begin(), std::partition(indices.begin(), indices.end(), isAlike));
    for (size_t first = 0; first < alike.size(); first += kMaxPoints) {
      visit(*shader, alike.subspan(first, std::min<size_t>(kMaxPoints, alike.size() - first)));
    }
    indices = indices.subspan(alike.size());
  }
}

PointMaterial PointMaterial::of(const Appearance& appearance, size_t point) {
  const auto color = [&](const std::array<Parameter, 3>& of) {
    return Vec3f(std::max(of[0].at(point), 0.0F), std::max(of[1].at(point), 0.0F), std::max(of[2].at(point), 0.0F));
  };
  const auto fraction = [&](const Parameter& of) { return std::clamp(of.at(point), 0.0F, 1.0F); };
  return {color(appearance.baseColor), color(appearance.emission), fraction(appearance.metallic),
          fraction(appearance.roughness), fraction(appearance.specular)};
}

Vec3f PointMaterial::specularAlbedo(float eyeCosine) const {
  const LobeAlbedos& lobes = AlbedoTable::get().at(eyeCosine, roughness);
  const float layer = specular * (kLayerReflectance * lobes.headOn + lobes.grazing);
  return baseColor * (metallic * lobes.headOn) + Vec3f(layer + (lobes.grazing - layer) * metallic);
}

Vec3f PointMaterial::albedo() const {
  // More than 1 would make light grow with each bounce.
  const Vec3f base(std::min(baseColor.x, 1.0F), std::min(baseColor.y, 1.0F), std::min(baseColor.z, 1.0F));
  // A smooth lobe's light would be a caustic, which is not traced. That of a rough one is much like diffuse light.
  const float spread =
      isMatte() ? 0 : fade(kMirrorRoughness, 1, roughness) * AlbedoTable::get().at(0.6F, roughness).headOn;
  const float layer = specular * kLayerReflectance * (1 - metallic);
  return base * (1 - metallic - layer + metallic * spread) + Vec3f(layer * spread);
}

void evaluateMaterials(const RayScene& scene, std::span<const Hit> hits, std::span<PointMaterial> materials) {
  std::vector<int> varying;
  for (int i = 0; i < int(hits.size()); ++i) {
    if (!hits[i].exists()) continue;
    if (const Appearance* uniform = scene.objectOf(hits[i]).shader->material().uniformAppearance()) {
      materials[i] = PointMaterial::of(*uniform, 0);
    } else {
      varying.push_back(i);
    }
  }
  forEachShaderBatch(scene, hits, varying, [&](const Shader& shader, std::span<const int> batch) {
    SurfacePoints points;
    const SurfaceInputs inputs = shader.material().parameterInputs();
    for (const int i : batch) addHitPoint(scene.objectOf(hits[i]), hits[i], inputs, points);
    MaterialProgram::Columns columns;
    const Appearance appearance = shader.material().evaluateParameters(points, columns);
    for (size_t point = 0; point < batch.size(); ++point) {
      materials[batch[point]] = PointMaterial::of(appearance, point);
    }
  });
}

}  // namespace olema
