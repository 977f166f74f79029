#include "app/report/study/workload.h"

#include <cmath>

#include "core/random.h"

namespace olema {
namespace {

constexpr int kFrameSide = 256;
constexpr float kDepth = 8, kFocusDepth = 4, kFarClip = 16;
constexpr int kLatticeSide = kMaxLanes - 1;

Projection projectionWith(float defocus) {
  constexpr double kFocal = 1000;
  const double apertureRadius = defocus / (kFocal * (1 / kFocusDepth - 1 / kDepth));
  return {{.pose = CameraPose{.worldToCamera = {}, .focal = {kFocal, kFocal}},
           .apertureRadius = apertureRadius,
           .focusDistance = kFocusDepth,
           .farClip = kFarClip},
          kFrameSide,
          kFrameSide};
}

/// A square's place on the screen, in pixels from the centre. Its front faces the camera.
struct Square {
  [[nodiscard]] Vec2f at(int column, int row) const {
    return corner + Vec2f(-right.y, right.x) * float(column) + right * float(row);
  }

  Vec2f corner, right;
};

class GridMaker {
 public:
  explicit GridMaker(const Conditions& conditions) : conditions_(conditions) {
    const double angle = radians(conditions.direction);
    travel_ = Vec2f(float(std::cos(angle)), float(std::sin(angle))) * conditions.motion;
  }

  /// Each corner of a run's micropolygons has a vector of vertices to itself.
  std::unique_ptr<Grid> loose() {
    constexpr int kRuns = 8;
    const int corners = conditions_.quads ? 4 : 3;
    std::unique_ptr<Grid> grid = emptyGrid(kRuns * corners * kMaxLanes);
    for (int first = 0; first < grid->vertexCount; first += corners * kMaxLanes) {
      for (int lane = 0; lane < kMaxLanes; ++lane) {
        const Square square = randomSquare(1);
        const std::array points{square.at(0, 0), square.at(1, 0), square.at(1, 1), square.at(0, 1)};
        for (int corner = 0; corner < corners; ++corner) {
          place(*grid, first + corner * kMaxLanes + lane, points[corner]);
        }
      }
      grid->runs.push_back({uint16_t(first), (1 << kMaxLanes) - 1, kMaxLanes, 2 * kMaxLanes,
                            uint8_t(conditions_.quads ? 3 * kMaxLanes : 0)});
      grid->quadCount += kMaxLanes;
    }
    return grid;
  }

  std::unique_ptr<Grid> lattice() {
    constexpr int kRow = kLatticeSide + 1;
    constexpr uint16_t kLanes = (1 << kLatticeSide) - 1;
    std::unique_ptr<Grid> grid = emptyGrid(kRow * kRow);
    const Square square = randomSquare(kLatticeSide);
    for (int i = 0; i < grid->vertexCount; ++i) place(*grid, i, square.at(i % kRow, i / kRow));
    for (uint16_t first = 0; first < kLatticeSide * kRow; first += kRow) {
      grid->runs.push_back({first, kLanes, 1, kRow + 1, uint8_t(conditions_.quads ? kRow : 0)});
      if (!conditions_.quads) grid->runs.push_back({first, kLanes, 0, kRow + 1, kRow});
    }
    grid->quadCount = int(grid->runs.size()) * kLatticeSide;
    return grid;
  }

 private:
  [[nodiscard]] std::unique_ptr<Grid> emptyGrid(int vertexCount) const {
    auto grid = std::make_unique<Grid>();
    grid->vertexCount = vertexCount;
    grid->keyCount = conditions_.motion > 0 ? 2 : 1;
    grid->keys.resize(grid->keyCount);
    grid->colors.fill({1, 1, 1, 1});
    return grid;
  }

  Square randomSquare(float side) {
    const float reach =
        kFrameSide / 2.0F - side * std::numbers::sqrt2_v<float> - conditions_.motion / 2 - conditions_.defocus - 1;
    const Vec2f corner{random_.between(-reach, reach), random_.between(-reach, reach)};
    const float angle = random_.between(0, 2 * std::numbers::pi_v<float>);
    return {corner, {std::cos(angle), std::sin(angle)}};
  }

  void place(Grid& grid, int vertex, const Vec2f& pixel) const {
    for (int key = 0; key < grid.keyCount; ++key) {
      const Vec2f seen = (pixel + travel_ * (float(key) - 0.5F)) * kSubpixels;
      const Vec3f p = Vec3f(seen.x, seen.y, 1) * kDepth;
      for (int axis = 0; axis < 3; ++axis) grid.keys[key][axis][vertex] = p[axis];
    }
  }

  Conditions conditions_;
  Vec2f travel_;
  Random random_{1};
};

}  // namespace

Workload::Workload(const std::string& rasterizer, const Conditions& conditions, Layout layout, int count)
    : setup_{.projection = projectionWith(conditions.defocus),
             .pattern = SamplePattern({.samples = conditions.samples,
                                       .interleaved = findRasterizer(rasterizer).interleaved,
                                       .tile = conditions.tile}),
             .cullHidden = false} {
  GridMaker maker(conditions);
  while (count_ < count) {
    Grid& grid = *grids_.emplace_back(layout == Layout::kLoose ? maker.loose() : maker.lattice());
    measureGrid(grid, setup_.projection);
    count_ += grid.quadCount;
  }
}

Rect Workload::pixels() { return {0, 0, kFrameSide, kFrameSide}; }

SampleBuffer Workload::makeSamples() const {
  SampleBuffer samples(kFrameSide, kFrameSide, setup_.pattern.samplesPerPixel(), kFarClip);
  samples.moveTo(pixels());
  return samples;
}

Counters Workload::draw(const Rasterizer& rasterizer, SampleBuffer& samples) const {
  Counters counters;
  for (const auto& grid : grids_) rasterizer.draw(*grid, {samples, pixels()}, counters);
  return counters;
}

}  // namespace olema
