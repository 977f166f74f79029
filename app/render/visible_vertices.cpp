#include "app/render/visible_vertices.h"

#include <bit>

#include "tessellate/dice/grid_patches.h"

namespace olema {
namespace {

/// Adds the corners of the quad that each marked vertex takes its steps from.
void markNeighbours(std::span<const Patch> patches, VertexFlags& marked) {
  const VertexFlags shown = marked;
  forEachGridPatch(patches, [&](const Patch& /*patch*/, const GridPatch& place) {
    place.forEachVertex([&](int vertex, int column, int row) {
      if (!shown[vertex]) return;
      const int a = place.vertex(std::min(column, place.columns - 1), std::min(row, place.rows - 1));
      marked[a] = marked[a + place.across] = marked[a + place.down] = marked[a + place.across + place.down] = true;
    });
  });
}

bool isMostlyUnseen(const Grid& grid) {
  constexpr size_t kSampled = 12;
  constexpr float kDensePixelsPerVertex = 0.1F;
  float front = 0, count = 0;
  for (size_t i = 0; i < grid.runs.size(); i += grid.runs.size() / kSampled + 1) {
    const QuadRun& run = grid.runs[i];
    const auto seen = [&](int offset) {
      const Vec3f p = pointOf(grid.keys[0], run.first + std::countr_zero(run.lanes) + offset);
      return Vec2f(p.x, p.y) / (p.z * kSubpixels);
    };
    const float area =
        (seen(run.down) - seen(run.across)).cross(seen(run.diagonal) - seen(0)) / (grid.mirrored ? -2.0F : 2.0F);
    // A back mostly lies behind a front.
    front += std::max(area, 0.0F);
    ++count;
  }
  return front / count * float(grid.quadCount) < kDensePixelsPerVertex * float(grid.vertexCount);
}

/// `rasterizer` draws flat micropolygons.
void findVisibleVertices(const Rasterizer& rasterizer, SampleBuffer& samples, bool withNeighbours, GridSlot& slot) {
  Grid& grid = *slot.grid;
  // A flat quad has the mean of its corners a and c.
  for (Rgba* colors : {grid.frontColors(), grid.backColors()}) {
    for (int i = 0; i < grid.vertexCount; ++i) colors[i] = {2 * float(i), 0, 0, 1};
  }
  slot.hits.clear();
  Counters uncounted;
  rasterizer.draw(grid, {samples, samples.pixels(), &slot.hits}, uncounted);
  std::array<bool, size_t{2} * Grid::kColumnSize> isHit{};
  for (const ListedHit& hit : slot.hits) isHit[size_t(hit.fragment.r)] = true;

  VertexFlags& marked = slot.visible.emplace();
  for (QuadRun& run : grid.runs) {
    for (uint32_t lanes = std::exchange(run.lanes, 0); lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes), a = run.first + lane;
      if (!isHit[2 * a + run.diagonal]) continue;
      run.lanes |= 1 << lane;
      marked[a] = marked[a + run.across] = marked[a + run.diagonal] = marked[a + run.down] = true;
    }
  }
  std::erase_if(grid.runs, [](const QuadRun& run) { return run.lanes == 0; });
  if (withNeighbours) markNeighbours(slot.batch.patches, marked);
}

/// Returns whether so few patches show that the rest were taken out of the batch.
bool dropUnseenPatches(GridSlot& slot) {
  constexpr size_t kWorthwhile = 3;
  std::vector<Patch> shown;
  forEachGridPatch(slot.batch.patches, [&](const Patch& patch, const GridPatch& place) {
    bool shows = false;
    place.forEachVertex([&](int vertex, int /*column*/, int /*row*/) { shows |= (*slot.visible)[vertex]; });
    if (shows) shown.push_back(patch);
  });
  if (shown.empty() || kWorthwhile * shown.size() > slot.batch.patches.size()) return false;
  slot.batch.patches = std::move(shown);
  return true;
}

}  // namespace

void skipUnseenVertices(const PreparedFrame& frame, SampleBuffer& samples, GridSlot& slot) {
  const Shader& shader = frame.shaderOf(slot.batch.instance);
  const bool shadesVertices = frame.scene().render.shading == RenderSettings::Shading::kVertex;
  // Only shading with textures, patterns or rays costs more than rasterizing does.
  if (!frame.setup().cullHidden || !shadesVertices || !shader.hasFilteredDetail() || !isMostlyUnseen(*slot.grid)) {
    return;
  }
  slot.workStats.timeWithin(Stage::kShade, Stage::kRasterize, [&] {
    const auto find = [&] {
      findVisibleVertices(frame.flatRasterizer(), samples, shader.material().hasNormalMap(), slot);
    };
    find();
    // A grid's uvs and steps are found for all of its vertices, so a smaller one pays for its dicing.
    if (!shader.inputs().anyUvs() || !dropUnseenPatches(slot)) return;
    slot.dicer.dice(*slot.instance, slot.batch.patches, *slot.grid);
    find();
  });
}

}  // namespace olema
