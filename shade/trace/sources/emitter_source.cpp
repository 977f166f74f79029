#include "shade/trace/sources/emitter_source.h"

#include <Imath/ImathBoxAlgo.h>

#include <map>

#include "shade/trace/hit_shading.h"
#include "shade/trace/sampling.h"

namespace olema {
namespace {

constexpr Vec2f kMiddle(1.0F / 3);

/// For a material that reads the first uvs alone, as most do. That spares placing the many triangles that are dark.
void addMiddleInUv(const RayMesh& proxy, int triangle, SurfacePoints& points) {
  const auto uvOf = [&](int corner) { return proxy.mesh->uvs[proxy.mesh->cornerUvs[proxy.corners[triangle][corner]]]; };
  const Vec2f a = uvOf(0), b = uvOf(1), c = uvOf(2);
  const float width = std::sqrt(std::abs((b - a).cross(c - a)) / 2);
  const int point = points.count++;
  for (int axis = 0; axis < 2; ++axis) {
    points.uv[axis][point] = (a + b + c)[axis] * (1.0F / 3);
    points.steps[axis].uv[axis][point] = width;
    points.steps[1 - axis].uv[axis][point] = 0;
  }
}

float areaOf(const Triangle& corners) {
  return float(Vec3d(corners[1] - corners[0]).cross(Vec3d(corners[2] - corners[0])).length() / 2);
}

/// The brightness of each triangle's emission, averaged round its middle. They are all of one object.
void measureEmitters(const RayObject& object, int firstTriangle, std::span<float> brightnesses) {
  const MaterialProgram& material = object.shader->material();
  const SurfaceInputs inputs = material.inputsFor(MaterialProgram::Parameters::kEmission);
  const bool readsOnlyUv = inputs == SurfaceInputs{.uv = true, .steps = {.uv = inputs.steps.uv}};
  SurfacePoints points;
  for (int triangle = firstTriangle; triangle < firstTriangle + std::ssize(brightnesses); ++triangle) {
    if (readsOnlyUv) {
      addMiddleInUv(object.mesh(), triangle, points);
      continue;
    }
    Hit hit = object.hitAt({0, triangle, kMiddle}, kMidShutter);
    hit.footprint = std::sqrt(areaOf(object.triangleAt(triangle, kMidShutter)));
    addHitPoint(object, hit, inputs, points);
  }
  MaterialProgram::Columns columns;
  const auto emission = material.evaluateParameters(points, MaterialProgram::Parameters::kEmission, columns).emission;
  for (size_t i = 0; i < brightnesses.size(); ++i) {
    const Vec3f color(emission[0].at(i), emission[1].at(i), emission[2].at(i));
    brightnesses[i] = brightness(clampedColor(color, 1e30F));
  }
}

float meanPowerOfTriangles(const RayObject& object) {
  const int count = int(object.mesh().vertices.size());
  double sum = 0;
  for (int first = 0; first < count; first += kMaxPoints) {
    Column brightnesses;
    const std::span run = std::span(brightnesses).first(std::min(count - first, kMaxPoints));
    measureEmitters(object, first, run);
    for (int triangle = first; const float value : run) {
      sum += value > 0 ? value * areaOf(object.triangleAt(triangle, kMidShutter)) : 0;
      ++triangle;
    }
  }
  return sum > 0 ? float(std::min(sum / count, 1e30)) : 0;
}

/// The same for each of some objects. Copies of one model are measured once.
std::vector<float> meanPowersOf(const RayScene& scene, std::span<const int> indices, const ParallelFor& parallelFor) {
  std::map<std::pair<const RayShape*, const Shader*>, std::vector<int>> copiesOf;
  for (const int index : indices) {
    const RayObject& object = scene.objects()[index];
    copiesOf[{object.shape.get(), object.shader}].push_back(index);
  }
  std::vector<std::span<const int>> models;
  models.reserve(copiesOf.size());
  for (const auto& [key, copies] : copiesOf) models.emplace_back(copies);

  const auto areaScaleOf = [&](int index) {
    const Affine& placing = scene.objects()[index].placings[0];
    return placing.x.length2() + placing.y.length2() + placing.z.length2() + 1e-30F;
  };
  std::vector<float> powers(scene.objects().size());
  parallelFor(int(models.size()), [&](int begin, int end) {
    for (const std::span<const int> copies : std::span(models).subspan(begin, end - begin)) {
      const float power = meanPowerOfTriangles(scene.objects()[copies[0]]) / areaScaleOf(copies[0]);
      for (const int index : copies) powers[index] = power > 0 ? power * areaScaleOf(index) : 0;
    }
  });
  return powers;
}

/// All that may emit; or, if they have too many triangles, the brightest for their number. Gather rays find the rest.
std::vector<int> objectsToList(const RayScene& scene, const ParallelFor& parallelFor) {
  constexpr size_t kMostTriangles = 1 << 20;
  const auto sizeOf = [&](int index) { return scene.objects()[index].mesh().vertices.size(); };
  std::vector<int> indices;
  size_t triangles = 0;
  for (int index = 0; index < int(scene.objects().size()); ++index) {
    const RayObject& object = scene.objects()[index];
    if (!object.shape || !object.shader->material().emits() || sizeOf(index) == 0) continue;
    indices.push_back(index);
    triangles += sizeOf(index);
  }
  if (triangles <= kMostTriangles) return indices;

  const std::vector<float> powers = meanPowersOf(scene, indices, parallelFor);
  std::ranges::stable_sort(indices, std::greater(), [&](int index) { return powers[index]; });
  for (; triangles - sizeOf(indices.back()) >= kMostTriangles; indices.pop_back()) triangles -= sizeOf(indices.back());
  return indices;
}

}  // namespace

EmitterSource::EmitterSource(const RayScene& scene, const ParallelFor& parallelFor)
    : firstOfObject_(scene.objects().size(), kNotListed) {
  struct Run {
    int object, firstTriangle, count;
  };
  std::vector<Run> runs;
  size_t listed = 0;
  for (const int index : objectsToList(scene, parallelFor)) {
    firstOfObject_[index] = int(listed);
    const int count = int(scene.objects()[index].mesh().vertices.size());
    for (int first = 0; first < count; first += kMaxPoints) {
      runs.push_back({index, first, std::min(count - first, kMaxPoints)});
    }
    listed += count;
  }
  perArea_.resize(listed);
  const auto valuesOf = [&](const Run& run) {
    return std::span(perArea_).subspan(firstOfObject_[run.object] + run.firstTriangle, run.count);
  };
  parallelFor(int(runs.size()), [&](int begin, int end) {
    for (const Run& run : std::span(runs).subspan(begin, end - begin)) {
      measureEmitters(scene.objects()[run.object], run.firstTriangle, valuesOf(run));
    }
  });

  std::vector<Emitter> emitters;
  size_t objects = 0;
  for (const Run& run : runs) {
    objects += size_t(run.firstTriangle == 0);
    Group& group = groups_[objects % groups_.size()];
    for (int triangle = run.firstTriangle; float& value : valuesOf(run)) {
      const MeshPoint middle{run.object, triangle++, kMiddle};
      const float emitted = std::exchange(value, 0);
      if (!(emitted > 0)) continue;
      const Triangle corners = scene.objectOf(middle).triangleAt(middle.triangle, kMidShutter);
      const float area = areaOf(corners), power = std::min(emitted * area, 1e30F);
      if (!(power > 0)) continue;
      const Box3f box = boxOf(corners);
      emitters.push_back({middle.object, middle.triangle, box, power, area});
      group.power += power;
      group.bound.extendBy(box);
    }
  }
  list(emitters);
}

void EmitterSource::list(std::span<Emitter> emitters) {
  clusterOf_.resize(perArea_.size());
  double total = 0;
  for (const EmitterCluster& cluster : clusterEmitters(emitters, kMostClusters)) {
    const float start = sums_.back();
    for (const Emitter& emitter : cluster.emitters) {
      const size_t place = firstOfObject_[emitter.object] + emitter.triangle;
      const float before = sums_.back();
      triangles_.push_back({emitter.object, emitter.triangle});
      perArea_[place] = (sums_.emplace_back(float(total += emitter.power)) - before) / emitter.area;
      clusterOf_[place] = uint8_t(clusters_.size());
    }
    clusters_.push_back({cluster.bound.center(), lengthOf(cluster.bound.size()) / 2, start, sums_.back() - start});
  }
  const size_t steps = std::bit_ceil(triangles_.size());
  for (uint32_t step = 0, triangle = 0; step <= steps && exists(); ++step) {
    const float power = float(step) / float(steps) * sums_.back();
    while (triangle + 1 < triangles_.size() && sums_[triangle + 1] <= power) ++triangle;
    guide_.push_back(triangle);
  }
}

MeshPoint EmitterSource::sample(const Vec2f& place) const {
  const auto step = size_t(place.x * float(guide_.size() - 1));
  const std::span sums = std::span(sums_).subspan(guide_[step], guide_[step + 1] - guide_[step] + 2);
  const auto [chosen, rest] = findInRunningSums(sums, place.x * sums_.back());
  MeshPoint point = triangles_[guide_[step] + chosen];
  point.weights = Vec2f(1 - place.y, place.y) * std::sqrt(rest);
  return point;
}

void EmitterSource::favourNear(const Vec3f& position, const Vec3f& normal, Choice& choice) const {
  constexpr float kLeastCosine = 0.01F;
  choice.sums[0] = 0;
  for (size_t i = 0; i < clusters_.size(); ++i) {
    const Cluster& cluster = clusters_[i];
    const Vec3f offset = cluster.centre - position;
    const float perSquared = 1 / (offset.length2() + cluster.radius * cluster.radius / 2 + 1e-30F);
    const float cosine = (normal.dot(offset) + cluster.radius / 2) * std::sqrt(perSquared);
    choice.sums[i + 1] = choice.sums[i] + cluster.power / sums_.back() * std::max(cosine, kLeastCosine) * perSquared;
  }
}

MeshPoint EmitterSource::sample(const Vec2f& place, const Choice& choice) const {
  const auto [chosen, rest] = chooseByRunningSums(std::span(choice.sums).first(clusters_.size() + 1), place.x);
  const Cluster& cluster = clusters_[chosen];
  return sample({std::min((cluster.powerBefore + rest * cluster.power) / sums_.back(), kNearlyOne), place.y});
}

float EmitterSource::density(const Hit& hit, const Vec3f& direction, const Choice& choice) const {
  const float byPower = density(hit, direction);
  if (!(byPower > 0)) return 0;
  const size_t cluster = clusterOf_[firstOfObject_[hit.object] + hit.triangle];
  const float chance = (choice.sums[cluster + 1] - choice.sums[cluster]) / choice.sums[clusters_.size()];
  return byPower * chance * sums_.back() / clusters_[cluster].power;
}

float EmitterSource::mostLight(const Vec3f& point) const {
  float sum = 0;
  for (const Group& group : groups_) {
    if (group.power == 0) continue;
    const float nearest = (Imath::clip(point, group.bound) - point).length2();
    sum += group.power / (kPi * (nearest + group.bound.size().length2() / 256 + 1e-30F));
  }
  return sum;
}

float EmitterSource::density(const Hit& hit, const Vec3f& direction) const {
  const int first = firstOfObject_[hit.object];
  if (first == kNotListed || !exists()) return 0;
  const float cosine = std::max(std::abs(hit.faceNormal.dot(direction)), 1e-6F);
  return perArea_[first + hit.triangle] / sums_.back() * hit.distance * hit.distance / cosine;
}

TintedHit castAtEmitter(RayCaster& caster, const RayOrigin& origin, Hit hit, uint32_t seed, Vec3f& direction) {
  const RayObject& object = caster.scene().objectOf(hit);
  hit.distance = lengthOf(hit.position - origin.position);
  direction = unit(hit.position - origin.position);
  if (!(direction.dot(origin.faceNormal) > 1e-4F)) return {};
  bool isBent = false;
  const Vec3f open =
      caster.transmittance({origin.position, direction, hit.time, hit.distance * 0.9995F - origin.clearance}, &isBent);
  const bool arrives = toUnitInterval(hashBits(seed)) < greatest(open) * object.opacityAt(hit.triangle, hit.weights);
  return arrives ? TintedHit{hit, open / greatest(open), isBent} : TintedHit();
}

}  // namespace olema
