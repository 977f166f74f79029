#include "shade/trace/records/record_placement.h"

#include <numeric>

#include "shade/trace/glass.h"

namespace olema {
namespace {

/// A cell has this many probe rays each way.
constexpr int kProbesAcross = 4, kProbes = kProbesAcross * kProbesAcross;
/// In an order that starts at the middle, and whose every few are spread over the cell.
constexpr std::array<int, kProbes> kProbeOrder{5, 10, 3, 12, 6, 9, 0, 15, 1, 14, 7, 8, 2, 13, 4, 11};
constexpr size_t kMostRecordsInACell = 8;

/// Records and their sites, in no order yet.
struct Placed {
  void add(const TraceContext& context, const Hit& hit, const Vec3f& toEye, const Imath::V2i& cell, float spacing) {
    const RayObject& object = context.scene.objectOf(hit);
    const bool back = hit.isBack(-toEye);
    records.push_back({hit.position, object.originAt(hit, hit.time, back).normal, spacing, object.shader});
    sites.push_back({hit, back, toEye, cell, 0, uint32_t(members.size())});
    sites.back().hit.footprint = spacing;
    sites.back().isFuzz = object.mesh().isFuzz;
    if (object.mesh().isFuzz) records.back().normal = toEye;
  }

  void addMember(const MeshPoint& point, int probe, float share) {
    sites.back().pixels += share;
    members.push_back({point, probe});
    ++sites.back().memberCount;
  }

  std::vector<Record> records;
  std::vector<RecordSite> sites;
  std::vector<ProbeHit> members;
};

/// Sorts the records by cell. `firstCell` is that of the grid's corner, in the sites' own numbering.
void fillGrid(std::vector<Placed>& parts, const Imath::V2i& firstCell, RecordGrid& grid, RecordSites& all) {
  const auto indexOf = [&](const RecordSite& site) { return size_t(site.cell.y) * grid.columns + site.cell.x; };
  grid.starts.assign(size_t(grid.columns) * grid.rows + 2, 0);
  size_t memberCount = 0;
  for (Placed& part : parts) {
    memberCount += part.members.size();
    for (RecordSite& site : part.sites) {
      site.sequenceIndex = mortonIndex(site.cell.x, site.cell.y);
      site.cell -= firstCell;
      ++grid.starts[indexOf(site) + 2];
    }
  }
  std::partial_sum(grid.starts.begin(), grid.starts.end(), grid.starts.begin());
  grid.records.resize(grid.starts.back());
  all.sites.resize(grid.starts.back());
  for (Placed& part : parts) {
    for (size_t i = 0; i < part.sites.size(); ++i) {
      const uint32_t to = grid.starts[indexOf(part.sites[i]) + 1]++;
      grid.records[to] = part.records[i];
      all.sites[to] = part.sites[i];
      all.sites[to].firstMember += all.members.size();
    }
    if (all.members.empty()) all.members.swap(part.members);
    // With room for those that blur reveals.
    if (all.members.capacity() < memberCount) all.members.reserve(memberCount + grid.records.size());
    all.members.insert(all.members.end(), part.members.begin(), part.members.end());
    part = {};
  }
  grid.starts.pop_back();
}

/// Calls `visit(hit, share)` for each surface that the camera sees along a ray, from `hit` on, with its share of what
/// the ray sees. Returns the one that hides the rest.
template <class Visit>
Hit forEachShown(RayCaster& caster, Ray ray, Hit hit, Visit visit) {
  constexpr int kMostLayers = 12;
  float clear = 1;
  for (int layer = 1; hit.exists(); ++layer) {
    const RayObject& object = caster.scene().objectOf(hit);
    if (object.doubleSided || !hit.isBack(ray.direction)) {
      const float opacity = object.opacityAt(hit.triangle, hit.weights);
      if (object.shader->isTraced()) visit(hit, clear * opacity);
      if (!object.shader->isPane()) clear *= 1 - opacity;
    }
    if (clear < 0.01F || layer == kMostLayers) break;
    ray.near = hit.distance * 1.0001F;
    hit = caster.intersect(ray);
  }
  return hit;
}

/// Gives each surface in a cell one record. For one thread.
class CellProber {
 public:
  CellProber(const TraceContext& context, RayCaster& caster, float cellSize, DepthMap& depths)
      : context_(context), caster_(caster), cellSize_(cellSize), depths_(depths) {}

  void probe(const Imath::V2i& cell, Placed& placed) {
    std::array<Ray, kProbes> rays;
    std::array<Hit, kProbes> hits;
    for (int i = 0; i < kProbes; ++i) {
      // A rotated grid, so that a wire a quarter of a pixel wide, or its shadow, cannot slip between the probes.
      const auto column = float(kProbeOrder[i] % kProbesAcross), row = float(kProbeOrder[i] >> 2);
      const Vec2f within(column + (row + 0.5F) / kProbesAcross, row + 1 - (column + 0.5F) / kProbesAcross);
      rays[i] = context_.view.rayThrough((Vec2f(cell) + within / kProbesAcross) * cellSize_);
    }
    caster_.intersect(rays, hits);
    shown_.clear();
    for (int i = 0; i < kProbes; ++i) {
      const Imath::V2i at =
          cell * kProbesAcross + Imath::V2i(kProbeOrder[i] % kProbesAcross, kProbeOrder[i] / kProbesAcross);
      const int probe = at.y * depths_.columns + at.x;
      const Hit last = forEachShown(caster_, rays[i], hits[i], [&](const Hit& hit, float share) {
        if (!context_.moment || context_.moment->isSubject[hit.object]) shown_.push_back({hit, probe, share});
      });
      depths_.depths[probe] = last.exists() ? context_.view.project(last.position).z : kEndless;
    }
    // In foliage there are more surfaces than records, which then go to those that show the most.
    if (shown_.size() > kProbes) std::ranges::stable_sort(shown_, std::greater(), &Shown::share);
    for (size_t count = 0; count < kMostRecordsInACell && !shown_.empty(); ++count) takeSurface(cell, placed);
  }

 private:
  /// Makes a record of the first hit, and of all that lie on the same surface.
  void takeSurface(const Imath::V2i& cell, Placed& placed) {
    const Hit first = shown_.front();
    if (context_.scene.objectOf(first).mesh().isFuzz) return takeFuzz(first.object, cell, placed);
    const float spacing = context_.view.pixelSize(first.position) * cellSize_;
    const Vec3f direction = context_.view.directionTo(first.position), normal = first.normalFacing(direction);
    placed.add(context_, first, -direction, cell, spacing);
    const Shader* shader = placed.records.back().shader;
    std::erase_if(shown_, [&](const Shown& hit) {
      const Vec3f offset = hit.position - first.position,
                  other = hit.normalFacing(context_.view.isOrthographic() ? direction : hit.position);
      const bool differs = context_.scene.objectOf(hit).shader != shader || normal.dot(other) < 0.6F ||
                           std::abs((normal + other).dot(offset)) > 1.2F * spacing;
      if (!differs) placed.addMember(hit, hit.probe, hit.share);
      return !differs;
    });
    if (placed.sites.back().memberCount == 0) shown_.erase(shown_.begin());  // It is not a number.
  }

  /// Light fades with depth in fur, so the nearer half of an object's hits get one record, and the farther another.
  void takeFuzz(int object, const Imath::V2i& cell, Placed& placed) {
    const auto first =
        std::stable_partition(shown_.begin(), shown_.end(), [&](const Shown& hit) { return hit.object != object; });
    const std::span own(first, shown_.end());
    std::ranges::stable_sort(own, {}, &Shown::distance);
    const size_t nearer = own.size() >= kProbes / 2 ? own.size() / 2 : 0;
    for (const std::span<const Shown> layer : {own.first(nearer), own.subspan(nearer)}) {
      if (layer.empty()) continue;
      const Hit& middle = layer[layer.size() / 2];
      const float depth = layer.back().distance - layer.front().distance;
      const float spacing = context_.view.pixelSize(middle.position) * cellSize_;
      placed.add(context_, middle, -context_.view.directionTo(middle.position), cell, spacing);
      placed.records.back().spacing = std::clamp(depth, 4 * spacing, 12 * spacing);
      for (const Shown& hit : layer) placed.addMember(hit, hit.probe, hit.share);
    }
    shown_.erase(first, shown_.end());
  }

  const TraceContext& context_;
  RayCaster& caster_;
  float cellSize_;
  DepthMap& depths_;
  struct Shown : Hit {
    int probe;
    float share;
  };
  std::vector<Shown> shown_;
};

/// All of a row, or those that a moment's subjects may show in.
std::vector<bool> cellsToProbe(const TraceContext& context, const RecordGrid& grid, int row) {
  std::vector<bool> wanted(grid.columns, !context.moment);
  if (!context.moment) return wanted;
  const auto cellOf = [&](int pixel) { return int(float(pixel) / grid.cellSize); };
  for (const Rect& window : context.moment->windows) {
    if (window.empty() || row < cellOf(window.y0) || row > cellOf(window.y1)) continue;
    std::fill(wanted.begin() + cellOf(window.x0), wanted.begin() + std::min(cellOf(window.x1) + 1, grid.columns), true);
  }
  return wanted;
}

/// A point that the lens or the shutter shows, as it is at mid-shutter.
struct Glimpse {
  Hit hit;
  Vec3f toEye;
  Imath::V2i cell;
  const Shader* fuzz;  ///< Null for any other surface.
};

bool standsFor(const Record& record, const Glimpse& glimpse) {
  if (glimpse.fuzz != nullptr) return record.shader == glimpse.fuzz;
  return record.affinity(glimpse.hit.position, glimpse.hit.normalFacing(-glimpse.toEye)) > 0.02F;
}

/// Those of a row of cells that no record stands for: blur reveals them, and the pinhole does not see them.
std::vector<Glimpse> findGlimpses(const TraceContext& context, RayCaster& caster, const RecordGrid& grid, int row) {
  constexpr int kRaysACell = 2;
  const SobolSequence pixels = context.sequence(SequenceUse::kPixel, 1),
                      times = context.sequence(SequenceUse::kTime, 1), lens = context.sequence(SequenceUse::kLens, 1);
  std::vector<Ray> rays;
  for (int i = 0; i < grid.columns * kRaysACell; ++i) {
    const Imath::V2i cell(i / kRaysACell, row);
    const uint32_t index = mortonIndex(cell.x, cell.y) * kRaysACell + i % kRaysACell;
    rays.push_back(
        context.view.rayThrough((Vec2f(cell) + pixels[index]) * grid.cellSize, times.number(index), lens[index]));
  }
  std::vector<Glimpse> glimpses;
  std::vector<Hit> hits(rays.size());
  caster.intersect(rays, hits);
  for (size_t i = 0; i < rays.size(); ++i) {
    const Ray& ray = rays[i];
    forEachShown(caster, ray, hits[i], [&](const Hit& seen, float /*share*/) {
      const RayObject& object = context.scene.objectOf(seen);
      Hit hit = object.moves() ? object.hitAt(seen, kMidShutter) : seen;
      hit.time = kMidShutter;
      // An object that turns may show the side that is away from the eye at mid-shutter.
      const Vec3f way = context.view.directionTo(hit.position);
      const Vec3f toEye = hit.isBack(way) == seen.isBack(ray.direction) ? -way : mirrored(-way, hit.faceNormal);
      const Vec3f pixel = context.view.project(hit.position);
      const Glimpse glimpse{hit,
                            toEye,
                            {int(std::floor(pixel.x / grid.cellSize)), int(std::floor(pixel.y / grid.cellSize))},
                            object.mesh().isFuzz ? object.shader : nullptr};
      bool isKnown = false;
      if (glimpse.cell.x >= 0 && glimpse.cell.x < grid.columns && glimpse.cell.y >= 0 && glimpse.cell.y < grid.rows) {
        grid.forEachAround(grid.placeOf(pixel), [&](const Record& record, float weight) {
          isKnown |= weight > 0.1F && standsFor(record, glimpse);
        });
      }
      if (!isKnown) glimpses.push_back(glimpse);
    });
  }
  return glimpses;
}

void addRevealedRecords(const TraceContext& context, const ParallelFor& parallelFor, RecordGrid& grid,
                        RecordSites& sites) {
  std::vector<std::vector<Glimpse>> rows(grid.rows);
  context.forEachRun(rows.size(), 1, parallelFor, [&](RayCaster& caster, size_t row, size_t /*end*/) {
    rows[row] = findGlimpses(context, caster, grid, int(row));
  });
  // The grid grows to hold them, by up to its own size each way. Those beyond that go to its rim.
  const Imath::V2i size(grid.columns, grid.rows);
  Imath::Box2i cells({0, 0}, size - Imath::V2i(1));
  std::vector<Glimpse> glimpses;
  for (const std::vector<Glimpse>& row : rows) {
    for (Glimpse glimpse : row) {
      glimpse.cell = {std::clamp(glimpse.cell.x, -size.x, 2 * size.x), std::clamp(glimpse.cell.y, -size.y, 2 * size.y)};
      cells.extendBy(glimpse.cell);
      glimpses.push_back(glimpse);
    }
  }
  std::ranges::stable_sort(glimpses, {},
                           [](const Glimpse& glimpse) { return std::pair(glimpse.cell.y, glimpse.cell.x); });

  std::vector<Placed> parts(2);
  parts[0] = {std::move(grid.records), std::move(sites.sites), std::move(sites.members)};
  Placed& revealed = parts[1];
  size_t cellStart = 0;
  for (const Glimpse& glimpse : glimpses) {
    if (!revealed.sites.empty() && revealed.sites.back().cell != glimpse.cell) cellStart = revealed.sites.size();
    const auto inCell = std::span(revealed.records).subspan(cellStart);
    if (inCell.size() == kMostRecordsInACell ||
        std::ranges::any_of(inCell, [&](const Record& record) { return standsFor(record, glimpse); })) {
      continue;
    }
    revealed.add(context, glimpse.hit, glimpse.toEye, glimpse.cell,
                 context.view.pixelSize(glimpse.hit.position) * grid.cellSize);
    revealed.addMember(glimpse.hit, ProbeHit::kNoProbe, 1);
  }
  grid = {grid.cellSize, Vec2f(cells.min) * grid.cellSize, cells.size().x + 1, cells.size().y + 1, {}, {}};
  sites = {};
  fillGrid(parts, cells.min, grid, sites);
}

/// Evaluates the sites' materials, and measures their blur and how fast their normals turn.
void describeSites(const TraceContext& context, const ParallelFor& parallelFor, RecordGrid& grid, RecordSites& all) {
  context.forEachRun(all.sites.size(), kMaxPoints, parallelFor, [&](RayCaster& /*caster*/, size_t begin, size_t end) {
    std::vector<Hit> hits;
    for (size_t i = begin; i < end; ++i) hits.push_back(all.sites[i].hit);
    std::vector<PointMaterial> materials(hits.size());
    evaluateMaterials(context.scene, hits, materials);
    for (size_t i = begin; i < end; ++i) {
      RecordSite& site = all.sites[i];
      site.material = materials[i - begin];
      const RayObject& object = context.scene.objectOf(site.hit);
      const auto at = [&](float time) {
        return object.moves() ? object.hitAt(site.hit, time).position : site.hit.position;
      };
      // Motion hides detail in one direction only.
      const Vec2f blur = context.view.blurOf(at(0), at(1));
      site.cameraBlur = blur.x + std::min(blur.y / 2, 4.0F);
      grid.records[i].values[kCameraBlurField] = blur.x + blur.y < 1e4F ? blur.x + blur.y : 1e4F;
      if (grid.records[i].shader->material().isMatte()) continue;
      float turn = 0, total = 0;
      grid.forEachNeighbour(i, site.cell, 1, [&](uint32_t other, float weight) {
        turn += weight * lengthOf(grid.records[other].normal - grid.records[i].normal);
        total += other == i ? 0 : weight;
      });
      // A record with no neighbour is on something small.
      site.turnPerPixel = (turn + 0.01F * float(total == 0)) / (total + 0.02F) / grid.cellSize;
    }
  });
}

/// What a site's glass shows, were it smooth. `direction` is the way of the last ray.
Hit seenThroughGlass(RayCaster& caster, const RecordSite& site, Vec3f& direction) {
  constexpr int kMostFaces = 12;
  Hit hit = site.hit;
  PointMaterial material = site.material;
  direction = -site.toEye;
  float distance = 0;
  for (int face = 0; face < kMostFaces && hit.exists() && material.transmission > 0.5F; ++face) {
    const RayObject& object = caster.scene().objectOf(hit);
    const bool back = hit.isBack(direction);
    const GlassFace::Scatter scatter =
        GlassFace(material, direction, object.originAt(hit, hit.time, back).normal, back).scatterSmoothly();
    const RayOrigin origin = object.flatOriginAt(hit, hit.time, back != scatter.through.has_value());
    const Ray ray = origin.gatherRay(scatter.through.value_or(scatter.mirrored), hit.time, 0);
    direction = ray.direction;
    hit = caster.intersect(ray);
    hit.distance = distance += hit.distance;
    hit.footprint = site.hit.footprint;
    material = {};
    if (hit.exists() && caster.scene().objectOf(hit).isGlass()) {
      evaluateMaterials(caster.scene(), {&hit, 1}, {&material, 1});
    }
  }
  return distance > 0 ? hit : Hit();
}

}  // namespace

void placeRecords(const TraceContext& context, float shadingRate, const ParallelFor& parallelFor, RecordGrid& grid,
                  RecordSites& sites, DepthMap& depths) {
  constexpr float kUsualCellSize = 4, kMostCells = 250'000;  // So that memory does not grow with the picture.
  const Vec2f size = context.view.size();
  const float wanted = kUsualCellSize * std::sqrt(std::clamp(shadingRate, 1.0F, 16.0F) / std::sqrt(context.quality));
  grid.cellSize = std::max(wanted, std::sqrt(size.x * size.y / kMostCells));
  grid.columns = int(std::ceil(size.x / grid.cellSize));
  grid.rows = int(std::ceil(size.y / grid.cellSize));
  depths = {grid.cellSize / kProbesAcross, grid.columns * kProbesAcross, grid.rows * kProbesAcross, {}};
  depths.depths.resize(size_t(depths.columns) * depths.rows);

  std::vector<Placed> rows(grid.rows);
  context.forEachRun(rows.size(), 1, parallelFor, [&](RayCaster& caster, size_t row, size_t /*end*/) {
    CellProber prober(context, caster, grid.cellSize, depths);
    const std::vector<bool> probed = cellsToProbe(context, grid, int(row));
    rows[row].members.reserve(std::ranges::count(probed, true) * kProbes);
    for (int column = 0; column < grid.columns; ++column) {
      if (probed[column]) prober.probe({column, int(row)}, rows[row]);
    }
  });
  fillGrid(rows, {0, 0}, grid, sites);
  if (!context.moment && (context.view.blurs() || context.scene.moves())) {
    addRevealedRecords(context, parallelFor, grid, sites);
  }
  describeSites(context, parallelFor, grid, sites);
}

void placeMirroredRecords(const TraceContext& context, const RecordGrid& seen, const RecordSites& seenSites,
                          const ParallelFor& parallelFor, RecordGrid& grid, RecordSites& sites) {
  // In a fainter or a more curved mirror, the radiance cache serves.
  constexpr float kLeastReflectance = 0.15F, kMostTurnPerPixel = 0.03F;
  constexpr size_t kRun = 1024;
  grid = {seen.cellSize, seen.corner, seen.columns, seen.rows, {}, {}};
  std::vector<Placed> parts(seen.records.size() / kRun + 1);
  context.forEachRun(seen.records.size(), kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      const RecordSite& site = seenSites.sites[i];
      const Record& mirror = seen.records[i];
      const auto add = [&](const Hit& hit, const Vec3f& direction) {
        if (!hit.exists() || !context.scene.objectOf(hit).shader->isTraced()) return;
        const float spread = mirror.spacing / lengthOf(mirror.position) + 2 * site.turnPerPixel * seen.cellSize;
        parts[begin / kRun].add(context, hit, -direction, site.cell, mirror.spacing + spread * hit.distance);
      };
      if (site.turnPerPixel > kMostTurnPerPixel || site.isFuzz) continue;
      const float reflectance = brightness(site.material.specularAlbedo(mirror.normal.dot(site.toEye)));
      if (site.material.smoothness() * reflectance >= kLeastReflectance && context.bounces > 0) {
        const RayOrigin origin = context.scene.objectOf(site.hit).originAt(site.hit, site.hit.time, site.back);
        const Ray ray = origin.gatherRay(mirrored(-site.toEye, origin.normal), site.hit.time, 0);
        add(caster.intersect(ray), ray.direction);
      }
      // Probes have put records behind a pane already.
      if (site.material.transmission > 0 && !mirror.shader->isPane()) {
        Vec3f direction;
        const Hit hit = seenThroughGlass(caster, site, direction);
        add(hit, direction);
      }
    }
  });
  fillGrid(parts, {0, 0}, grid, sites);
}

}  // namespace olema
