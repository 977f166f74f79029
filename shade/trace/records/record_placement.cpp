#include "shade/trace/records/record_placement.h"

#include "shade/trace/glass.h"
#include "shade/trace/pixels/part_light.h"
#include "shade/trace/records/probes.h"

namespace olema {
namespace {

/// As a flat mirror or window does. The picture in a ball lies just under its surface.
bool showsWhatIsFarBehind(const RecordSite& site, const TraceView& view) {
  // Not by how much it reflects at this angle, which would leave a seam across a floor.
  const PointMaterial& material = site.material;
  const bool isPolished =
      material.smoothness() > 0.5F || (material.coat > 0 && material.coatRoughness < kMirrorRoughness);
  return isPolished && site.turnPerPixel * view.projection().focal() < 1;
}

/// The picture in a polished lobe lies the deeper, the flatter the surface is. It counts if the lens can tell.
void findVirtualImages(const Shader& shader, const TraceView& view, float defocus, RecordSite& site) {
  constexpr float kLeastDepthFraction = 0.2F, kLeastParallax = 0.5F, kLeastTint = 0.02F;
  const Projection& projection = view.projection();
  const PointMaterial& material = site.material;
  const float parallax = parallaxAt(site.hit.position, view);
  float deepest = 0;
  for (const Lobe lobe : kLobes) {
    // How much of the way from the surface to the horizon it may lie, in inverse depth.
    const float fraction = 1 / (1 + material.bendingOf(lobe) * site.turnPerPixel * projection.focal());
    if (fraction < kLeastDepthFraction || parallax * fraction < kLeastParallax) continue;
    if (clarityOf(material, lobe, parallax, view) == 0) continue;
    if (lobe == Lobe::kGlass && material.strengthOf(lobe, 1, shader.isPane()) < kLeastTint) continue;
    site.hasVirtualImage[size_t(lobe)] = true;
    deepest = std::max(deepest, fraction);
  }
  const float inverseDepth = 1 / projection.divisorAt(view.project(site.hit.position).z);
  const float near = projection.shift(inverseDepth), far = projection.shift(inverseDepth * (1 - deepest));
  const float leastDefocus = near * far > 0 ? 2 * std::min(std::abs(near), std::abs(far)) / kSubpixels : 0;
  site.leastImageBlur = site.cameraBlur - defocus + leastDefocus;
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
      const Vec2f blur = context.view.blurOf(at(context.view.span().low), at(context.view.span().high));
      site.cameraBlur = blur.x + std::min(blur.y / 2, 4.0F);
      grid.records[i].values[kCameraBlurField] = blur.x + blur.y < 1e4F ? blur.x + blur.y : 1e4F;
      if (grid.records[i].shader->material().isMatte()) continue;
      float turn = 0, total = 0;
      all.neighbours.forEach(i, 1, [&](uint32_t other, float weight) {
        turn += weight * lengthOf(grid.records[other].normal - grid.records[i].normal);
        total += other == i ? 0 : weight;
      });
      // A record with no neighbour is on something small.
      site.turnPerPixel = (turn + 0.01F * float(total == 0)) / (total + 0.02F) / grid.cellSize;
      site.needsMoments = object.hasSlicesInPlace && showsWhatIsFarBehind(site, context.view);
      if (context.hasVirtualImages && !site.isFuzz) findVirtualImages(*object.shader, context.view, blur.x, site);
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
  std::vector<RecordSpots> parts = probeCells(context, grid, parallelFor, depths);
  Imath::Box2i cells({0, 0}, {grid.columns - 1, grid.rows - 1});
  if (!context.moment && context.blurs()) {
    fillGrid(context, parts, cells.min, parallelFor, grid, nullptr);
    for (const RecordSpot& spot : parts.emplace_back(probeBlur(context, grid, parallelFor)).spots) {
      cells.extendBy(spot.cell);
    }
    grid.corner = Vec2f(cells.min) * grid.cellSize;
    grid.columns = cells.size().x + 1;
    grid.rows = cells.size().y + 1;
  }
  fillGrid(context, parts, cells.min, parallelFor, grid, &sites);
  describeSites(context, parallelFor, grid, sites);
}

void placeMirroredRecords(const TraceContext& context, const RecordGrid& seen, const RecordSites& seenSites,
                          const ParallelFor& parallelFor, RecordGrid& grid, RecordSites& sites) {
  // In a fainter or a more curved mirror, the radiance cache serves.
  constexpr float kLeastReflectance = 0.15F, kMostTurnPerPixel = 0.03F;
  constexpr size_t kRun = 1024;
  grid = {seen.cellSize, seen.corner, seen.columns, seen.rows, {}, {}};
  std::vector<RecordSpots> parts(seen.records.size() / kRun + 1);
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
  fillGrid(context, parts, {0, 0}, parallelFor, grid, &sites);
  describeSites(context, parallelFor, grid, sites);
}

}  // namespace olema
