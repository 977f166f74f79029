#include "shade/trace/sources/emitter_source.h"

#include <Imath/ImathBoxAlgo.h>

#include <map>

#include "shade/trace/sampling.h"

namespace olema {
namespace {

/// Adds those that do emit, of up to kCellsAtOnce cells from `first` on.
void findEmitters(const RayScene& scene, int index, const EmitterCells& all, int first,
                  std::vector<Emitter>& emitters) {
  const RayObject& object = scene.objects()[index];
  std::array<EmitterCell, kCellsAtOnce> cells;
  std::array<float, kCellsAtOnce> brightnesses;
  const std::span some = std::span(cells).first(std::min(all.count() - first, kCellsAtOnce));
  all.list(first, some);
  measureCells(object, some, brightnesses);
  for (int i = 0; i < std::ssize(some); ++i) {
    if (!(brightnesses[i] > 0)) continue;
    const Triangle whole = object.triangleAt(cells[i].triangle, kMidShutter);
    const auto at = [&](float x, float y) { return mixCorners(whole, cells[i].at({x, y})); };
    const float area = areaOf(whole) * cells[i].size * cells[i].size, power = std::min(brightnesses[i] * area, 1e30F);
    if (!(power > 0)) continue;
    emitters.push_back({index, first + i, cells[i], boxOf(Triangle{at(0, 0), at(1, 0), at(0, 1)}), power, area});
  }
}

float meanPowerOfTriangles(const RayScene& scene, int index) {
  const EmitterCells triangles(scene.objects()[index], 1);
  double sum = 0;
  std::vector<Emitter> emitters;
  for (int first = 0; first < triangles.count(); first += kCellsAtOnce, emitters.clear()) {
    findEmitters(scene, index, triangles, first, emitters);
    for (const Emitter& emitter : emitters) sum += emitter.power;
  }
  return float(std::min(sum / triangles.count(), 1e30));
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
      const float power = meanPowerOfTriangles(scene, copies[0]) / areaScaleOf(copies[0]);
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
    : listedAs_(scene.objects().size(), kNotListed) {
  constexpr int kMostCellsOfEach = 1 << 12, kMostCells = 1 << 16;
  const std::vector<int> indices = objectsToList(scene, parallelFor);
  const auto uneven = std::ranges::count_if(indices, [&](int i) { return EmitterCells::isUneven(scene.objects()[i]); });
  const int wanted = std::min(kMostCellsOfEach, kMostCells / std::max(int(uneven), 1));
  listed_.resize(indices.size());
  parallelFor(int(indices.size()), [&](int begin, int end) {
    for (int i = begin; i < end; ++i) listed_[i].cells = EmitterCells(scene.objects()[indices[i]], wanted);
  });

  struct Run {
    int listed, firstCell;
    std::vector<Emitter> emitters{};
  };
  std::vector<Run> runs;
  for (int i = 0, cells = 0; i < std::ssize(indices); ++i) {
    listedAs_[indices[i]] = i;
    listed_[i].first = std::exchange(cells, cells + listed_[i].cells.count());
    for (int first = 0; first < listed_[i].cells.count(); first += kCellsAtOnce) runs.push_back({i, first});
    perArea_.resize(cells);
  }
  parallelFor(int(runs.size()), [&](int begin, int end) {
    for (Run& run : std::span(runs).subspan(begin, end - begin)) {
      findEmitters(scene, indices[run.listed], listed_[run.listed].cells, run.firstCell, run.emitters);
    }
  });

  std::vector<Emitter> emitters;
  for (Run& run : runs) {
    Group& group = groups_[(run.listed + 1) % groups_.size()];
    for (const Emitter& emitter : std::exchange(run.emitters, {})) {
      emitters.push_back(emitter);
      group.power += emitter.power;
      group.bound.extendBy(emitter.bound);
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
      const size_t place = listed_[listedAs_[emitter.object]].first + emitter.index;
      const float before = sums_.back();
      cells_.emplace_back(emitter.object, emitter.cell);
      perArea_[place] = (sums_.emplace_back(float(total += emitter.power)) - before) / emitter.area;
      clusterOf_[place] = uint8_t(clusters_.size());
    }
    clusters_.push_back({cluster.bound.center(), lengthOf(cluster.bound.size()) / 2, start, sums_.back() - start});
  }
  const size_t steps = std::bit_ceil(cells_.size());
  for (uint32_t step = 0, cell = 0; step <= steps && exists(); ++step) {
    const float power = float(step) / float(steps) * sums_.back();
    while (cell + 1 < cells_.size() && sums_[cell + 1] <= power) ++cell;
    guide_.push_back(cell);
  }
}

MeshPoint EmitterSource::sample(const Vec2f& place) const {
  const auto step = size_t(place.x * float(guide_.size() - 1));
  const std::span sums = std::span(sums_).subspan(guide_[step], guide_[step + 1] - guide_[step] + 2);
  const auto [chosen, rest] = findInRunningSums(sums, place.x * sums_.back());
  const auto& [object, cell] = cells_[guide_[step] + chosen];
  return {object, cell.triangle, cell.at(Vec2f(1 - place.y, place.y) * std::sqrt(rest))};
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
  const size_t cluster = clusterOf_[placeOf(hit)];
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
  if (listedAs_[hit.object] == kNotListed || !exists()) return 0;
  const float cosine = std::max(std::abs(hit.faceNormal.dot(direction)), 1e-6F);
  return perArea_[placeOf(hit)] / sums_.back() * hit.distance * hit.distance / cosine;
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
