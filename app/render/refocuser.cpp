#include "app/render/refocuser.h"

#include <Imath/ImathFun.h>

#include <bit>

#include "tessellate/dice/grid_patches.h"

namespace olema {
namespace {

constexpr size_t kHitsAtOnce = VirtualImage::kSightsAtOnce;

bool isAny(const Four& albedo) { return albedo[0] + albedo[1] + albedo[2] > 0; }
Vec3f rgbOf(const Rgba& color) { return {color.r, color.g, color.b}; }

}  // namespace

/// The triangle that a hit is in.
struct Refocuser::Corners {
  template <class ValueOf>
  [[nodiscard]] auto mix(ValueOf valueOf) const {
    return valueOf(vertices[0]) * weights[0] + valueOf(vertices[1]) * weights[1] + valueOf(vertices[2]) * weights[2];
  }
  [[nodiscard]] auto mixOf(const auto& column) const {
    return mix([&](int vertex) { return column[vertex]; });
  }

  std::array<int, 3> vertices;
  Vec3f weights;
  int side;
};

void Refocuser::start(const GridSlot& slot, const Shading& shading) {
  partCount_ = 0;
  for (const VirtualImage& image : shading.traced.virtualImages) {
    if (image.isOn(slot.batch.instance)) findPart(slot, shading, image);
  }
  if (partCount_ == 0) return;
  shading.shaded.forEachVertex([&](int vertex, int point) {
    positions_[vertex] = pointOf(shading.batch.points.position, point);
    normals_[vertex] = pointOf(shading.batch.points.normal, point);
  });
  findOffsets(*slot.grid, shading.traced.context.view);
}

void Refocuser::findOffsets(const Grid& grid, const TraceView& view) {
  const Projection& projection = frame_.setup().projection;
  offsets_.resize(grid.keyCount);
  for (int vertex = 0; vertex < grid.vertexCount; ++vertex) {
    const Vec3f inImage = view.project(positions_[vertex]);
    for (int key = 0; key < grid.keyCount; ++key) {
      const Vec3f drawn = pointOf(grid.keys[key], vertex);
      offsets_[key][vertex] = Vec2f(inImage.x, inImage.y) - Vec2f(projection.centre()) -
                              Vec2f(drawn.x, drawn.y) / (projection.divisorAt(drawn.z) * kSubpixels);
    }
  }
}

void Refocuser::findPart(const GridSlot& slot, const Shading& shading, const VirtualImage& image) {
  // Of a point's colour. Where the picture is more even than that, its blur does not show.
  constexpr float kVisibleContrast = 0.03F;
  const SurfacePoints& points = shading.batch.points;
  const TraceView& view = shading.traced.context.view;
  ColumnOf<Vec3f> contrasts;
  bool any = false;
  for (int i = 0; i < points.count; ++i) {
    const Vec3f pixel = view.project(pointOf(points.position, i));
    contrasts[i] = image.contrastAt({pixel.x, pixel.y});
    any |= contrasts[i] != Vec3f(0);
  }
  if (!any) return;

  ColumnOf<PartLight> found;
  findPartLight(shading.batch, image.part(), view, found.data());
  Part& part = parts_[partCount_++];
  part.image = &image;
  shading.shaded.forEachVertex([&](int vertex, int i) {
    const bool isBack =
        slot.grid->doubleSided && view.directionTo(pointOf(points.position, i)).dot(pointOf(points.normal, i)) > 0;
    const float level = brightness(rgbOf((isBack ? slot.grid->backColors() : slot.grid->frontColors())[vertex]));
    const float share = greatest(contrasts[i] * found[i].albedo) > kVisibleContrast * level ? found[i].share : 0;
    part.light[vertex] = joined(found[i].color * share, 0);
    part.albedo[vertex] = joined(found[i].albedo * share, 0);
  });
}

void Refocuser::drawSome(GridSlot& slot, const Tile& tile, Layers& layers, const std::function<bool(int)>& takes) {
  if (partCount_ == 0) return;
  Grid& grid = *slot.grid;
  takeQuads(grid);
  if (runs_.empty()) return;
  const bool isClear = !isOpaque(grid);
  colors_ = grid.colors;
  grid.runs.swap(runs_);
  writeCoordinates(slot);
  slot.hits.clear();
  frame_.rasterizer().draw(grid, {tile.samples, tile.pixels, &slot.hits}, slot.workStats.counters);
  if (isClear) layers.noteFolds(frame_.rasterizer(), grid, tile, takes);
  if (takes) std::erase_if(slot.hits, [&](const ListedHit& hit) { return !takes(hit.sample); });
  for (size_t i = 0; i < slot.hits.size(); i += kHitsAtOnce) {
    addHits(std::span(slot.hits).subspan(i, std::min(kHitsAtOnce, slot.hits.size() - i)), tile.samples, layers);
  }
  grid.runs.swap(runs_);
  grid.colors = colors_;
}

void Refocuser::takeQuads(Grid& grid) {
  const auto needsIt = [&](int vertex) {
    return std::ranges::any_of(std::span(parts_).first(partCount_),
                               [&](const Part& part) { return isAny(part.albedo[vertex]); });
  };
  runs_.clear();
  for (QuadRun& run : grid.runs) {
    QuadRun taken = run;
    for (uint32_t lanes = std::exchange(taken.lanes, 0); lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes), a = run.first + lane;
      if (needsIt(a) || needsIt(a + run.across) || needsIt(a + run.diagonal) || needsIt(a + run.down)) {
        taken.lanes |= 1 << lane;
      }
    }
    run.lanes &= ~taken.lanes;
    if (taken.lanes != 0) runs_.push_back(taken);
  }
  std::erase_if(grid.runs, [](const QuadRun& run) { return run.lanes == 0; });
}

/// In place of colours: the patch and the side, and the place in that patch's lattice.
void Refocuser::writeCoordinates(const GridSlot& slot) {
  patches_.clear();
  forEachGridPatch(slot.batch.patches, [&](const Patch& /*patch*/, const GridPatch& place) {
    const auto front = float(2 * patches_.size());
    patches_.push_back(place);
    place.forEachVertex([&](int vertex, int column, int row) {
      slot.grid->frontColors()[vertex] = {front, float(column), float(row), 1};
      slot.grid->backColors()[vertex] = {front + 1, float(column), float(row), 1};
    });
  });
}

Refocuser::Corners Refocuser::cornersOf(const StoredSample& coordinates) const {
  // Rounded, so that a hit on a quad's edge takes nothing from the next quad, which may not have been shaded.
  constexpr float kSteps = 1024;
  const auto rounded = [](float value) { return float((int(value * 2 * kSteps) + 1) >> 1) / kSteps; };
  const GridPatch& patch = patches_[int(coordinates.r) / 2];
  const float x = rounded(coordinates.g), y = rounded(coordinates.b);
  const int column = std::clamp(int(x), 0, patch.columns - 1), row = std::clamp(int(y), 0, patch.rows - 1);
  const float across = x - float(column), down = y - float(row);
  const float more = std::max(across, down), less = std::min(across, down);
  const int a = patch.vertex(column, row);
  return {{a, a + (across > down ? patch.across : patch.down), a + patch.across + patch.down},
          {1 - more, more - less, less},
          int(coordinates.r) % 2};
}

VirtualImage::Sight Refocuser::sightOf(int index, const Corners& corners, const SampleBuffer& samples) const {
  const Projection& projection = frame_.setup().projection;
  const SamplePattern& pattern = frame_.setup().pattern;
  const Imath::V2i pixel = samples.pixelOf(index);
  const int stratum = samples.stratumOf(index);
  const Sample &sample = pattern.at(pixel.x, pixel.y, stratum), &finest = pattern.finestAt(pixel.x, pixel.y, stratum);
  const Vec2f place = Vec2f(pixel) + Vec2f(sample.x, sample.y) / kSubpixels;
  Vec2f offset = corners.mixOf(offsets_[0]);
  if (offsets_.size() > 1) {
    const float steps = projection.shutterFractionOf(sample.time, place.y) * float(offsets_.size() - 1);
    const auto key = size_t(steps);
    offset = Imath::lerp(corners.mixOf(offsets_[key]), corners.mixOf(offsets_[key + 1]), steps - float(key));
  }
  // Large texels would show as steps.
  if (const float spare = parts_[0].image->texelSide() - 1; spare > 0) {
    const uint32_t hash = hashBits(hashBits(pixel.x, pixel.y), stratum);
    offset += (Vec2f(toUnitInterval(hash), toUnitInterval(hash << 16)) - Vec2f(0.5F)) * std::min(2 * spare, spare + 1);
  }
  const int nearest = corners.vertices[corners.weights[0] > 0.5F ? 0 : corners.weights[2] > 0.5F ? 2 : 1];
  return {place + offset, {finest.u, finest.v * projection.lensAspect()}, positions_[nearest], normals_[nearest]};
}

// In many short loops, so that the CPU works on several hits at once.
[[gnu::flatten]] void Refocuser::addHits(std::span<const ListedHit> hits, SampleBuffer& samples, Layers& layers) const {
  const size_t count = hits.size();
  std::array<Corners, kHitsAtOnce> corners;
  std::array<VirtualImage::Sight, kHitsAtOnce> sights;
  std::array<Four, kHitsAtOnce> colors;
  for (size_t i = 0; i < count; ++i) corners[i] = cornersOf(hits[i].fragment);
  for (size_t i = 0; i < count; ++i) sights[i] = sightOf(hits[i].sample, corners[i], samples);
  // Alpha is mixed less 1, so that an opaque triangle is exactly so.
  constexpr Four kOpaque{0, 0, 0, 1};
  for (size_t i = 0; i < count; ++i) {
    const Rgba* const side = &colors_[corners[i].side * Grid::kColumnSize];
    colors[i] = corners[i].mix([&](int vertex) { return std::bit_cast<Four>(side[vertex]) - kOpaque; });
    __builtin_prefetch(&samples.data()[hits[i].sample]);
  }

  for (const Part& part : std::span(parts_).first(partCount_)) {
    std::array<const Vec3f*, kHitsAtOnce> found;
    part.image->lookUp(std::span(sights).first(count), found.data());
    for (size_t i = 0; i < count; ++i) {
      if (found[i] == nullptr) continue;
      colors[i] += corners[i].mixOf(part.albedo) * joined(*found[i], 0) - corners[i].mixOf(part.light);
    }
  }

  for (size_t i = 0; i < count; ++i) {
    const Four color = clamped(colors[i] + kOpaque, Four{}, Four{} + std::numeric_limits<float>::max());
    layers.add({{color[0], color[1], color[2], hits[i].fragment.inverseDepth}, hits[i].sample},
               std::bit_cast<Rgba>(color), samples);
  }
}

}  // namespace olema
