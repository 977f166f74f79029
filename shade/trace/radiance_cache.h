// The light on every surface that matters, coarsely, so that a gather ray can end at its first hit.
//
// Paths from the camera leave samples in hashed cells of the world, about a twentieth of their distance wide, or less
// in a narrow view. Each sample knows its direct light, and the cell that its next ray met. Light then goes round the
// cells once for each bounce, as in radiosity, with no more rays.
#pragma once

#include "shade/trace/sources/sky_openings.h"

namespace olema {

/// Values are what a white Lambert surface returns. Immutable. The context must outlive it.
class RadianceCache {
 public:
  RadianceCache(const TraceContext& context, const ParallelFor& parallelFor);

  /// With one bounce fewer than the picture has. `normal` is the face's, on the side that is asked about.
  [[nodiscard]] Vec3f light(const Vec3f& position, const Vec3f& normal) const;
  struct Query {
    Vec3f position, normal;
  };
  /// The same for many, sooner.
  void light(std::span<const Query> queries, std::span<Vec3f> lights) const;
  /// The same without the lamps' direct light, from larger cells and blended between them, so that it can be looked at.
  [[nodiscard]] Vec3f smoothIndirectLight(const Vec3f& position, const Vec3f& normal) const;
  /// What its paths found on their way.
  [[nodiscard]] const SkyOpenings& openings() const { return openings_; }

 private:
  static constexpr int kNoCell = -1;
  /// A sample is in a cell of each of these sizes, each four times the last. A cell with few samples leans on the next.
  static constexpr int kTiers = 3;

  struct Place {
    [[nodiscard]] uint64_t key(int tier) const;

    Imath::Vec3<int64_t> cell;
    int level, facing;
  };
  struct Cell {
    Vec3f lamps{0}, rest{0};
    float samples = 0;
    int parent = kNoCell;
  };
  struct Slot {
    uint64_t key = 0;
    int cell = kNoCell;
  };

  [[nodiscard]] Vec3d inCells(const Vec3f& position, int level) const;
  [[nodiscard]] float distanceOf(const Vec3f& position) const;
  [[nodiscard]] Place placeOf(const Vec3f& position, const Vec3f& normal) const;
  [[nodiscard]] size_t slotOf(uint64_t key) const;
  [[nodiscard]] int find(const Place& place) const;
  int insert(const Place& place, int tier);
  void spreadLight(const std::vector<PathSample>& samples, int bounces, const ParallelFor& parallelFor);

  const TraceView& view_;
  bool isNarrow_;
  float cellsPerDistance_;
  std::vector<Cell> cells_;  ///< Each after its parent.
  std::vector<Slot> slots_;
  SkyOpenings openings_;
};

}  // namespace olema
