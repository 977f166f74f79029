// What a shader reads at the vertices of the patches that have been drawn, kept so that any point can be shaded later.
#pragma once

#include <vector>

#include "core/grid_patch.h"
#include "core/surface_points.h"

namespace olema {

/// Points to shade, all of one instance.
struct ShadingBatch {
  SurfacePoints points;
  VertexPaths paths;
};

/// Between vertices, values are interpolated over the very triangles that were drawn. For one thread.
class KeptPatches {
 public:
  struct Patch {
    int instance;
    GridPatch place;
    Imath::V2i cells;  ///< Of its shading grid.
    int firstPoint;    ///< The grids' points are numbered row by row, one grid after another.
    size_t firstValue;
    int valuesPerVertex;
  };

  /// Which values are kept, and so can be interpolated.
  struct Contents {
    /// What must be there at the vertices: no steps, but all that they are steps of.
    [[nodiscard]] SurfaceInputs atVertices() const;

    SurfaceInputs inputs;
    bool paths = false;
  };

  /// Fills the columns of a batch, a point at a time.
  class Reader {
   public:
    /// `batch.paths` has as many keys as were kept.
    Reader(const KeptPatches& kept, const Contents& contents, ShadingBatch& batch);
    /// `at` is in cells of the shading grid, and steps span `step` cells.
    void append(const Patch& patch, const Vec2f& at, float step);

   private:
    struct Target {
      Column* values;
      std::array<Column*, 2> steps;  ///< Null if they are not read.
    };

    const KeptPatches& kept_;
    SurfacePoints& points_;
    bool hasNormals_;
    std::vector<Target> targets_;
  };

  void clear();
  /// Keeps a grid's vertices, for the patches that are added next.
  void addVertices(const Contents& contents, const SurfacePoints& points, const VertexPaths& paths);
  /// Returns its index.
  int addPatch(int instance, const GridPatch& place, const Imath::V2i& cells);

  [[nodiscard]] const Patch& operator[](int index) const { return patches_[index]; }
  [[nodiscard]] int pointCount() const { return pointCount_; }

 private:
  std::vector<Patch> patches_;
  std::vector<float> values_;  ///< Vertex by vertex.
  size_t lastGrid_ = 0;
  int valuesPerVertex_ = 0, pointCount_ = 0;
};

}  // namespace olema
