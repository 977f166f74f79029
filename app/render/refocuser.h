// Draws mirrors and windows hit by hit, so that what they show has its own defocus.
#pragma once

#include "app/render/grid_loop.h"
#include "app/render/shaded_vertices.h"
#include "core/grid_patch.h"
#include "raster/film/layers.h"
#include "shade/trace/pixels/part_light.h"

namespace olema {

/// Scratch memory for one thread.
class Refocuser {
 public:
  /// What a grid's colours have just been shaded from.
  struct Shading {
    const TracedLight& traced;
    const ShadedVertices& shaded;
    LitBatch batch;
  };

  explicit Refocuser(const PreparedFrame& frame) : frame_(frame) {}

  /// Finds how much of each vertex's colour a virtual image is to replace.
  void start(const GridSlot& slot, const Shading& shading);
  /// Draws the quads that have such a vertex, as Layers::draw would, and takes them out of the grid.
  void drawSome(GridSlot& slot, const Tile& tile, Layers& layers, const std::function<bool(int)>& takes);

 private:
  /// One image's part of each vertex's light. Both columns are 0 where it needs no refocusing.
  struct Part {
    const VirtualImage* image;
    std::array<Four, kMaxPoints> light, albedo;
  };
  struct Corners;

  void findPart(const GridSlot& slot, const Shading& shading, const VirtualImage& image);
  void findOffsets(const Grid& grid, const TraceView& view);
  void takeQuads(Grid& grid);
  void writeCoordinates(const GridSlot& slot);
  [[nodiscard]] Corners cornersOf(const StoredSample& coordinates) const;
  [[nodiscard]] VirtualImage::Sight sightOf(int index, const Corners& corners, const SampleBuffer& samples) const;
  void addHits(std::span<const ListedHit> hits, SampleBuffer& samples, Layers& layers) const;

  const PreparedFrame& frame_;
  std::array<Part, 2 * kLobes.size()> parts_;
  size_t partCount_ = 0;
  ColumnOf<Vec3f> positions_, normals_;
  /// For each key: from where the lens's centre then sees a vertex, to where it is in the images.
  std::vector<ColumnOf<Vec2f>> offsets_;
  decltype(Grid::colors) colors_;
  std::vector<GridPatch> patches_;
  std::vector<QuadRun> runs_;
};

}  // namespace olema
