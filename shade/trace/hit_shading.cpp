#include "shade/trace/hit_shading.h"

namespace olema {
namespace {

template <class Value, size_t kSize>
void setValue(std::array<Column, kSize>& columns, int point, const Value& value) {
  for (size_t axis = 0; axis < kSize; ++axis) columns[axis][point] = value[int(axis)];
}

Imath::V4f tangentAt(const RayObject& object, const Hit& hit) {
  const RayMesh& proxy = object.mesh();
  const Pose& pose = *proxy.poses[proxy.poses.size() / 2];
  if (pose.tangents.empty()) return Imath::V4f(0);
  const auto at = [&](int corner) {
    return pose.tangents[proxy.mesh->cornerNormals[proxy.corners[hit.triangle][corner]]];
  };
  const Imath::V4f own = mixCorners(std::array{at(0), at(1), at(2)}, hit.weights);
  const Vec3f along = object.placingAt(hit.time).ofDirection({own.x, own.y, own.z});
  return {along.x, along.y, along.z, object.mirrored ? -own.w : own.w};
}

/// The barycentric weights of two steps of `length`, at right angles in the triangle's plane.
std::array<Vec2f, 2> stepWeights(const Triangle& corners, float length) {
  const Vec3f first = corners[1] - corners[0], second = corners[2] - corners[0];
  const float squared = std::max(first.length2(), 1e-36F), base = std::sqrt(squared),
              along = second.dot(first) / squared;
  const float height = std::max(lengthOf(second - first * along), 1e-6F * base);
  return {Vec2f(length / base, 0), Vec2f(-along, 1) * (length / height)};
}

/// Calls `visit(index, appearance, point)` for each hit that exists.
template <class Visit>
void forEachParameters(const RayScene& scene, std::span<const Hit> hits, Visit visit) {
  std::vector<int> varying;
  for (int i = 0; i < int(hits.size()); ++i) {
    if (!hits[i].exists()) continue;
    if (const Appearance* uniform = scene.objectOf(hits[i]).shader->material().uniformAppearance()) {
      visit(i, *uniform, 0);
    } else {
      varying.push_back(i);
    }
  }
  forEachShaderBatch(scene, hits, varying, [&](const Shader& shader, std::span<const int> batch) {
    SurfacePoints points;
    const SurfaceInputs inputs = shader.material().inputsFor(MaterialProgram::Parameters::kAll);
    for (const int i : batch) addHitPoint(scene.objectOf(hits[i]), hits[i], inputs, points);
    MaterialProgram::Columns columns;
    const Appearance appearance =
        shader.material().evaluateParameters(points, MaterialProgram::Parameters::kAll, columns);
    for (size_t point = 0; point < batch.size(); ++point) visit(batch[point], appearance, point);
  });
}

}  // namespace

[[gnu::flatten]] void addHitPoint(const RayObject& object, const Hit& hit, const SurfaceInputs& wanted,
                                  SurfacePoints& points, const Facet* facet) {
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
  const Triangle placed = facet != nullptr     ? facet->placed().corners
                          : wanted.steps.any() ? object.triangleAt(hit.triangle, hit.time)
                                               : Triangle();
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
    const Triangle normals =
        facet != nullptr ? facet->normals() : object.cornerNormals(hit.triangle, hit.time, hit.faceNormal);
    setPoint(points.normal, point, unit(mixCorners(normals, hit.weights)));
    if (wanted.steps.normal) setSteps(&Steps::normal, normals);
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
  if (wanted.tangent) setValue(points.tangent, point, tangentAt(object, hit));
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

void evaluateMaterials(const RayScene& scene, std::span<const Hit> hits, std::span<PointMaterial> materials) {
  forEachParameters(scene, hits, [&](int hit, const Appearance& appearance, size_t point) {
    materials[hit] = PointMaterial::of(appearance, point);
  });
}

void evaluateBounces(const RayScene& scene, std::span<const Hit> hits, std::span<BounceMaterial> materials) {
  forEachParameters(scene, hits, [&](int hit, const Appearance& appearance, size_t point) {
    const std::optional<BounceMaterial>& uniform = scene.objectOf(hits[hit]).uniformBounce;
    materials[hit] = uniform ? *uniform : PointMaterial::of(appearance, point).bounce();
  });
}

}  // namespace olema
