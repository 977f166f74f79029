#include "app/report/compare/work_maps.h"

#include <cmath>
#include <mutex>

#include "app/library/engine.h"
#include "core/random.h"
#include "raster/auto.h"

namespace olema {
namespace {

/// Counts for squares of pixels. Threads may add to it at once.
class WorkCells {
 public:
  static constexpr int kSide = 4;

  struct Cell {
    float tests = 0;
    std::array<float, kKernelColors.size()> hitsByKernel{};
  };

  explicit WorkCells(const Rect& window)
      : window_(window),
        columns_(divideUp(window.width(), kSide)),
        cells_(size_t(columns_) * divideUp(window.height(), kSide)) {}

  void spread(const Counters& counters, AutoChoice kernel, const std::vector<Imath::V2i>& pixels) {
    const std::scoped_lock lock(mutex_);
    for (const Imath::V2i& pixel : pixels) {
      if (window_.clippedTo({pixel.x, pixel.y, pixel.x + 1, pixel.y + 1}).empty()) continue;
      Cell& cell = cells_[indexOf(pixel.x, pixel.y)];
      cell.tests += float(counters.sampleTests) / float(pixels.size());
      cell.hitsByKernel[size_t(kernel)] += float(counters.sampleHits) / float(pixels.size());
    }
  }

  template <class ColorOf>
  [[nodiscard]] Picture paint(ColorOf colorOf) const {
    Picture picture(window_);
    for (int y = window_.y0; y < window_.y1; ++y) {
      for (int x = window_.x0; x < window_.x1; ++x) {
        const Vec3f color = colorOf(cells_[indexOf(x, y)]);
        picture.at(x, y) = {color.x, color.y, color.z, 1};
      }
    }
    return picture;
  }

 private:
  [[nodiscard]] size_t indexOf(int x, int y) const {
    return size_t((y - window_.y0) / kSide) * columns_ + (x - window_.x0) / kSide;
  }

  Rect window_;
  int columns_;
  std::vector<Cell> cells_;
  std::mutex mutex_;
};

/// A random point of a quad, in raster space.
Vec3f pointOn(const Grid& grid, const QuadCorners& corners, float time, Random& random) {
  const auto corner = [&](int which) { return grid.vertexAt(corners[which], time); };
  const float across = random.uniform(), down = random.uniform();
  return (corner(0) * (1 - across) + corner(1) * across) * (1 - down) +
         (corner(3) * (1 - across) + corner(2) * across) * down;
}

/// Draws as the scene's own rasterizer does, and notes where.
class MappingRasterizer : public Rasterizer {
 public:
  MappingRasterizer(const RenderSettings& settings, const RasterSetup& setup, WorkCells& cells)
      : setup_(setup), inner_(findRasterizer(settings.rasterizer).make(setup)), cells_(cells) {}

  void draw(const Grid& grid, const Tile& tile, Counters& counters) const override {
    Counters own;
    inner_->draw(grid, tile, own);
    counters += own;
    if (own.sampleTests > 0) cells_.spread(own, chooseKernel(grid, setup_), sweptPixels(grid, tile.pixels));
  }

 private:
  /// Where random points of the grid are seen, at random times and through random points of the lens.
  [[nodiscard]] std::vector<Imath::V2i> sweptPixels(const Grid& grid, const Rect& tile) const {
    constexpr int kFewestPoints = 4096;
    const int pointsPerQuad = divideUp(kFewestPoints, grid.quadCount);
    const Projection& projection = setup_.projection;
    Random random(uint64_t(grid.bound.pixels.x0) << 32 | uint32_t(grid.bound.pixels.y0));
    std::vector<Imath::V2i> pixels;
    const auto addPoint = [&](const QuadCorners& corners) {
      const Sample& view = setup_.pattern.samplesOf(random.below(
          setup_.pattern.samplesPerPixel()))[random.below(SamplePattern::kPeriod * SamplePattern::kPeriod)];
      const Vec3f p = pointOn(grid, corners, view.time, random);
      const Vec2f shift = Vec2f(view.u, view.v * projection.lensAspect()) * projection.shift(1 / p.z);
      const Vec2f seen = (Vec2f(p.x, p.y) / p.z + shift) / kSubpixels + Vec2f(projection.centre());
      if (p.z > 0 && seen.x >= tile.x0 && seen.x < tile.x1 && seen.y >= tile.y0 && seen.y < tile.y1) {
        pixels.emplace_back(int(std::floor(seen.x)), int(std::floor(seen.y)));
      }
    };
    grid.forEachQuad([&](const QuadCorners& corners) {
      for (int i = 0; i < pointsPerQuad; ++i) addPoint(corners);
    });
    return pixels;
  }

  const RasterSetup& setup_;
  std::unique_ptr<Rasterizer> inner_;
  WorkCells& cells_;
};

Vec3f linearColor(uint32_t srgb) {
  const auto channel = [&](int shift) { return float(srgbToLinear((srgb >> shift & 0xFF) / 255.0)); };
  return {channel(16), channel(8), channel(0)};
}

Vec3f heatColor(float testsPerSample) {
  if (testsPerSample < 1) return linearColor(kHeatColors.front()) * testsPerSample;
  const float place = std::log2(testsPerSample) / 2;
  if (place >= float(kHeatColors.size() - 1)) return linearColor(kHeatColors.back());
  const Vec3f below = linearColor(kHeatColors[int(place)]), above = linearColor(kHeatColors[int(place) + 1]);
  return below + (above - below) * (place - std::floor(place));
}

Vec3f choiceColor(const WorkCells::Cell& cell) {
  const auto* most = std::ranges::max_element(cell.hitsByKernel);
  return *most > 0 ? linearColor(kKernelColors[most - cell.hitsByKernel.begin()]) : Vec3f(0);
}

class ImportancePainter : public Picture {
 public:
  using Picture::Picture;

  void write(const RegionPixels& region) override {
    constexpr float kDimming = 0.1F;
    const Vec3f mark = linearColor(kImportantColor);
    std::vector<Rgba> marked(region.colors.size());
    for (size_t i = 0; i < marked.size(); ++i) {
      const Rgba& color = region.colors[i];
      const float grey = kDimming * std::min((color.r + color.g + color.b) / 3, 1.0F);
      const bool important = !region.important.empty() && region.important[i] != 0;
      marked[i] = important ? Rgba{mark.x, mark.y, mark.z, 1} : Rgba{grey, grey, grey, 1};
    }
    Picture::write({region.rect, marked});
  }
};

}  // namespace

WorkMaps mapWork(const Scene& scene) {
  WorkCells cells(scene.image.dataWindow());
  ImportancePainter importance(scene.image.dataWindow());
  Engine(Engine::kCallersThreads, {.makeRasterizer =
                                       [&](const RasterSetup& setup) {
                                         return std::make_unique<MappingRasterizer>(scene.render, setup, cells);
                                       }})
      .render(scene, importance);

  const auto samplesPerCell = float(WorkCells::kSide * WorkCells::kSide * scene.image.samples);
  return {cells.paint([&](const WorkCells::Cell& cell) { return heatColor(cell.tests / samplesPerCell); }),
          cells.paint(choiceColor), std::move(importance)};
}

}  // namespace olema
