// Cameras and grids for the rasterizers' tests and benchmarks.
#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include "core/random.h"
#include "raster/rasterizer.h"

namespace olema {

constexpr int kFrameWidth = 1728, kFrameHeight = 1080;
constexpr float kFocusDepth = 4, kNearClip = 0.5F, kFarClip = 50;

/// A point at twice kFocusDepth blurs to a disc of radius `defocus` pixels. The scan of a rolling shutter takes the
/// share `rolling` of the span, upwards if that is negative.
inline Projection projectionWith(float defocus, float rolling = 0) {
  constexpr double kFocal = 1000;
  return {{.pose = CameraPose{.focal = {kFocal, kFocal}},
           .apertureRadius = defocus * 2 * kFocusDepth / kFocal,
           .focusDistance = kFocusDepth,
           .nearClip = kNearClip,
           .farClip = kFarClip,
           .rollingShutter = rolling * (Camera().shutterClose - Camera().shutterOpen)},
          kFrameWidth,
          kFrameHeight};
}

/// The point of raster space that a pinhole sees at `pixel`.
inline Vec3f seenAt(const Vec2f& pixel, float depth) {
  const Vec2f subpixels = (pixel - Vec2f(kFrameWidth, kFrameHeight) / 2) * float(kSubpixels);
  return {subpixels.x * depth, subpixels.y * depth, depth};
}

/// Where a lattice's vertex is at a time from 0 to 1. It faces the camera if columns run down and rows to the right.
using Surface = std::function<Vec3f(int column, int row, float time)>;

/// Packs lattices into a grid. Each vertex has a random colour on each side.
class GridBuilder {
 public:
  explicit GridBuilder(int keyCount, uint64_t seed = 1) : random_(seed) {
    grid_->keys.resize(keyCount);
    grid_->keyCount = keyCount;
  }

  GridBuilder& add(int columns, int rows, const Surface& surface, bool triangles = false) {
    const int first = grid_->vertexCount;
    for (int row = 0; row <= rows; ++row) {
      for (int column = 0; column <= columns; ++column) addVertex(surface, column, row);
    }
    const auto down = uint8_t(columns + 1), diagonal = uint8_t(columns + 2);
    addRuns(first, columns, rows, {0, 0, 1, diagonal, triangles ? uint8_t{0} : down});
    if (triangles) addRuns(first, columns, rows, {0, 0, 0, diagonal, down});
    return *this;
  }

  /// The quads of a lattice with one row, each with corners of its own, as far apart as a run allows.
  GridBuilder& addLoose(int quads, const Surface& surface) {
    constexpr uint8_t kApart = QuadRun::kMaxOffset / 3;
    addRuns(grid_->vertexCount, quads, 1, {0, 0, kApart, 3 * kApart, 2 * kApart});
    for (int i = 0; i < 4 * kApart; ++i) {
      addVertex(surface, std::min(i % kApart, quads) + i / kApart % 2, i / kApart / 2);
    }
    return *this;
  }

  std::unique_ptr<Grid> finish(const Projection& projection) {
    measureGrid(*grid_, projection);
    return std::move(grid_);
  }

 private:
  void addVertex(const Surface& surface, int column, int row) {
    const int vertex = grid_->vertexCount++;
    for (int key = 0; key < grid_->keyCount; ++key) {
      const Vec3f p = surface(column, row, float(key) / float(std::max(grid_->motionSteps(), 1)));
      for (int axis = 0; axis < 3; ++axis) grid_->keys[key][axis][vertex] = p[axis];
    }
    for (Rgba* side : {grid_->frontColors(), grid_->backColors()}) {
      side[vertex] = {random_.uniform(), random_.uniform(), random_.uniform(), 1};
    }
  }

  void addRuns(int first, int columns, int rows, QuadRun run) {
    for (int i = 0; i < rows * (columns + 1); i += kMaxLanes) {
      run.first = uint16_t(first + i);
      run.lanes = 0;
      for (int lane = 0; lane < kMaxLanes && i + lane < rows * (columns + 1); ++lane) {
        if ((i + lane) % (columns + 1) == columns) continue;
        run.lanes |= 1 << lane;
        ++grid_->quadCount;
      }
      grid_->runs.push_back(run);
    }
  }

  std::unique_ptr<Grid> grid_ = std::make_unique<Grid>();
  Random random_;
};

/// A lattice that faces the camera, turned and roughened. Lengths are in pixels.
struct Sheet {
  Vec2f corner;
  float quadSide = 1;
  float angle = 0.3F;
  float depth = 2 * kFocusDepth;
  float roughness = 0;  ///< How far vertices stray, in quads; above a quarter, quads may be concave or twisted.
  float relief = 0;     ///< How far depths stray, and drift in time.
  Vec2f motion{0, 0};
  float swerve = 0;  ///< How far the path bends.

  Vec3f operator()(int column, int row, float time) const {
    Random random(column * 1000 + row);
    const Vec2f across(std::cos(angle), std::sin(angle)), down(-across.y, across.x);
    const Vec2f stray{random.between(-roughness, roughness), random.between(-roughness, roughness)};
    const Vec2f path = motion * (time - 0.5F) + Vec2f(0, swerve * time * (1 - time));
    return seenAt(corner + (down * float(column) + across * float(row) + stray) * quadSide + path,
                  depth + relief * (random.between(-1, 1) + time));
  }
};

using Grids = std::vector<std::unique_ptr<Grid>>;

/// One surface of 4 * half * half quads, in four grids.
inline Grids quarters(const Surface& whole, int half, int keyCount, const Projection& projection,
                      bool triangles = false) {
  Grids grids;
  for (int i = 0; i < 4; ++i) {
    const auto part = [&](int column, int row, float time) {
      return whole(column + i % 2 * half, row + i / 2 * half, time);
    };
    grids.push_back(GridBuilder(keyCount, i).add(half, half, part, triangles).finish(projection));
  }
  return grids;
}

inline std::vector<Rect> cutIntoTiles(const Rect& pixels, int width, int height) {
  std::vector<Rect> tiles;
  for (int y = pixels.y0; y < pixels.y1; y += height) {
    for (int x = pixels.x0; x < pixels.x1; x += width) tiles.push_back(pixels.clippedTo({x, y, x + width, y + height}));
  }
  return tiles;
}

inline SampleBuffer bufferFor(const Rect& pixels, const RasterSetup& setup) {
  SampleBuffer samples(pixels.width(), pixels.height(), setup.pattern.samplesPerPixel(), setup.projection.farClip());
  samples.moveTo(pixels);
  return samples;
}

/// Calls `visit(x, y, stratum)` for each sample.
template <class Visit>
void forEachSample(const Rect& pixels, int samplesPerPixel, Visit visit) {
  for (int y = pixels.y0; y < pixels.y1; ++y) {
    for (int x = pixels.x0; x < pixels.x1; ++x) {
      for (int stratum = 0; stratum < samplesPerPixel; ++stratum) visit(x, y, stratum);
    }
  }
}

}  // namespace olema
