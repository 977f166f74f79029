#include "shade/trace/radiance_cache.h"

namespace olema {
namespace {

/// At the default quality.
constexpr float kCellsPerDistance = 20;
/// In a usual view.
constexpr float kDistancePerWidth = 1.5F;

float widthOf(const TraceView& view) { return std::max(view.size().x, view.size().y); }

}  // namespace

uint64_t RadianceCache::Place::key(int tier) const {
  const auto along = [&](int axis, uint64_t odd) { return uint64_t(cell[axis] >> 2 * tier) * odd; };
  const uint64_t sum = along(0, 0xC2B2AE3D27D4EB4FULL) + along(1, 0x9E3779B97F4A7C15ULL) +
                       along(2, 0xD6E8FEB86659FD93ULL) +
                       uint64_t(level * 32 + facing * 4 + tier) * 0xFF51AFD7ED558CCDULL;
  return std::rotl(sum, 32);
}

RadianceCache::RadianceCache(const TraceContext& context, const ParallelFor& parallelFor)
    : view_(context.view),
      isNarrow_(view_.isOrthographic() || kDistancePerWidth * widthOf(view_) < view_.projection().focal()),
      cellsPerDistance_(kCellsPerDistance * context.fineness) {
  const bool anyLight = context.lights.hasShadows() || context.emitters.exists();
  const std::vector<PathSample> samples =
      context.bounces > 0 && anyLight ? traceLightPaths(context, parallelFor) : std::vector<PathSample>();
  openings_ = {context, samples, parallelFor};
  slots_.resize(1024);
  spreadLight(samples, context.bounces, parallelFor);
}

/// Cells are fixed in the world, and off the whole numbers where walls tend to lie.
Vec3d RadianceCache::inCells(const Vec3f& position, int level) const {
  const auto perCell = std::bit_cast<double>(uint64_t(1023 - level) << 52);
  const Vec3d cells = (Vec3d(position) + view_.eye()) * perCell + Vec3d(5.318, 10.618, 7.414);
  const auto held = [](double number) { return std::min(std::max(-1e15, number), 1e15); };
  return {held(cells.x), held(cells.y), held(cells.z)};
}

/// For a long lens or an orthographic camera: as far as a usual lens would be to show as much, and the point too.
float RadianceCache::distanceOf(const Vec3f& position) const {
  if (!isNarrow_) return lengthOf(position);
  const Projection& projection = view_.projection();
  const Vec3f raster = view_.toRaster()(position);
  const float aside = 2 * std::max(std::abs(raster.x), std::abs(raster.y)) / kSubpixels;
  const float width = std::max(widthOf(view_) * projection.divisorAt(std::abs(raster.z)), aside) / projection.focal();
  return std::min(kDistancePerWidth * width, view_.isOrthographic() ? kEndless : lengthOf(position));
}

RadianceCache::Place RadianceCache::placeOf(const Vec3f& position, const Vec3f& normal) const {
  const int level = int(std::bit_cast<uint32_t>(distanceOf(position) * (1 / cellsPerDistance_)) >> 23 & 0xFF) - 127;
  const Vec3d cells = inCells(position, level);
  // The two sides of a wall never share a cell.
  const Vec3f size(std::abs(normal.x) * 1.02F, std::abs(normal.y) * 1.04F, std::abs(normal.z));
  // Arithmetic and not branches, which would be mispredicted.
  const int axis = int(!(size.x > std::max(size.y, size.z))) * (2 - int(size.y > size.z));
  const auto below = [](double number) { return int64_t(number) - int64_t(number < 0); };
  return {{below(cells.x), below(cells.y), below(cells.z)}, level, 2 * axis + int(normal[axis] < 0)};
}

size_t RadianceCache::slotOf(uint64_t key) const {
  size_t slot = key & (slots_.size() - 1);
  while (slots_[slot].cell != kNoCell && slots_[slot].key != key) slot = (slot + 1) & (slots_.size() - 1);
  return slot;
}

int RadianceCache::find(const Place& place) const {
  for (int tier = 0; tier < kTiers; ++tier) {
    if (const int cell = slots_[slotOf(place.key(tier))].cell; cell != kNoCell) return cell;
  }
  return kNoCell;
}

int RadianceCache::insert(const Place& place, int tier) {
  const uint64_t key = place.key(tier);
  if (const int known = slots_[slotOf(key)].cell; known != kNoCell) return known;
  const int parent = tier + 1 < kTiers ? insert(place, tier + 1) : kNoCell;
  if (3 * cells_.size() >= slots_.size()) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.cell != kNoCell) slots_[slotOf(slot.key)] = slot;
    }
  }
  cells_.push_back({.parent = parent});
  return (slots_[slotOf(key)] = {key, int(cells_.size()) - 1}).cell;
}

void RadianceCache::spreadLight(const std::vector<PathSample>& samples, int bounces, const ParallelFor& parallelFor) {
  // What a parent's light counts for in a cell's mean, so that a cell with few samples leans on it.
  constexpr float kParentsSamples = 0.25F;
  struct Link {
    int cell, next;
    Vec3f albedo;
  };
  std::vector<Link> links;
  links.reserve(samples.size());
  for (const PathSample& sample : samples) {
    links.push_back({insert(placeOf(sample.position, sample.normal), 0), kNoCell, sample.nextAlbedo});
  }
  parallelFor(int(samples.size()), [&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      const PathSample& sample = samples[i];
      if (sample.nextAlbedo != Vec3f(0)) links[i].next = find(placeOf(sample.nextPosition, sample.nextNormal));
    }
  });
  std::vector<Cell> direct = cells_;
  for (size_t i = 0; i < samples.size(); ++i) {
    const PathSample& sample = samples[i];
    if (!std::isfinite(brightness(sample.lamps + sample.skyAndEmission))) continue;
    Cell& sum = direct[links[i].cell];
    sum.lamps += sample.lamps;
    sum.rest += sample.skyAndEmission;
    ++sum.samples;
  }
  std::erase_if(links, [](const Link& link) { return link.next == kNoCell; });

  for (int bounce = 0; bounce < bounces; ++bounce) {
    std::vector<Cell> sums = direct;
    for (const Link& link : links) {
      sums[link.cell].rest += link.albedo * (cells_[link.next].lamps + cells_[link.next].rest);
    }
    for (auto cell = sums.rbegin(); cell != sums.rend(); ++cell) {
      if (cell->parent == kNoCell) continue;
      Cell& parent = sums[cell->parent];
      parent = {parent.lamps + cell->lamps, parent.rest + cell->rest, parent.samples + cell->samples, parent.parent};
    }
    for (Cell& cell : sums) {
      const Cell prior = cell.parent != kNoCell ? sums[cell.parent] : Cell();
      const float borrowed = cell.parent != kNoCell ? kParentsSamples : 1e-6F;
      cell.lamps = (cell.lamps + prior.lamps * borrowed) / (cell.samples + borrowed);
      cell.rest = (cell.rest + prior.rest * borrowed) / (cell.samples + borrowed);
    }
    cells_ = std::move(sums);
  }
}

[[gnu::flatten]] Vec3f RadianceCache::light(const Vec3f& position, const Vec3f& normal) const {
  const int cell = find(placeOf(position, normal));
  return cell == kNoCell ? Vec3f(0) : cells_[cell].lamps + cells_[cell].rest;
}

[[gnu::flatten]] void RadianceCache::light(std::span<const Query> queries, std::span<Vec3f> lights) const {
  // In two loops, so that the CPU works on several queries at once.
  constexpr size_t kAtOnce = 32;
  std::array<Place, kAtOnce> places;
  for (size_t first = 0; first < queries.size(); first += kAtOnce) {
    const size_t count = std::min(kAtOnce, queries.size() - first);
    for (size_t i = 0; i < count; ++i) {
      places[i] = placeOf(queries[first + i].position, queries[first + i].normal);
      __builtin_prefetch(&slots_[places[i].key(0) & (slots_.size() - 1)]);
    }
    for (size_t i = 0; i < count; ++i) {
      const int cell = find(places[i]);
      lights[first + i] = cell == kNoCell ? Vec3f(0) : cells_[cell].lamps + cells_[cell].rest;
    }
  }
}

Vec3f RadianceCache::smoothIndirectLight(const Vec3f& position, const Vec3f& normal) const {
  constexpr float kEnoughSamples = 8;
  const Place own = placeOf(position, normal);
  const Vec3d between = inCells(position, own.level) / 4 - Vec3d(0.5);
  const Vec3d first(std::floor(between.x), std::floor(between.y), std::floor(between.z));
  Vec3f sum(0);
  float total = 0;
  for (int corner = 0; corner < 8; ++corner) {
    Place place = own;
    float weight = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const double index = first[axis] + (corner >> axis & 1);
      place.cell[axis] = int64_t(index) * 4;
      weight *= float(1 - std::abs(between[axis] - index));
    }
    const int cell = slots_[slotOf(place.key(1))].cell;
    if (cell == kNoCell) continue;
    weight *= std::min(cells_[cell].samples, kEnoughSamples);
    sum += cells_[cell].rest * weight;
    total += weight;
  }
  if (total > 0) return sum / total;
  const int cell = find(own);
  return cell == kNoCell ? Vec3f(0) : cells_[cell].rest;
}

}  // namespace olema
