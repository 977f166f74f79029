// The interface of all rasterizers, and the table that finds one by name.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/counters.h"
#include "core/grid.h"
#include "core/sample_pattern.h"
#include "core/scene/settings.h"
#include "raster/film/sample_buffer.h"

namespace olema {

/// What is the same for all of a frame's grids.
struct RasterSetup {
  Projection projection;
  SamplePattern pattern;
  bool flat = false;                                              ///< One colour for each micropolygon.
  bool cullHidden = true;                                         ///< Changes no pixel.
  RenderSettings::Kernel kernel = RenderSettings::Kernel::kAuto;  ///< For `nomotion`. Changes no pixel.
};

/// A hit that is no farther than what its sample holds.
struct ListedHit {
  StoredSample fragment;
  int sample;  ///< An index into the buffer.
};

/// Pixels of a buffer that one thread owns while it draws.
struct Tile {
  SampleBuffer& samples;
  Rect pixels;
  /// If not null, the samples are left as they are and hits are added here: each once, in an order that does not
  /// depend on their colours.
  std::vector<ListedHit>* list = nullptr;
};

/// Given one pattern of one level, all rasterizers leave the same bits in the samples, in whatever order the grids
/// come. Immutable, so threads share it.
class Rasterizer {
 public:
  virtual ~Rasterizer() = default;

  virtual void draw(const Grid& grid, const Tile& tile, Counters& counters) const = 0;
};

/// A rasterizer that calls `function`, which holds whatever tables it needs.
template <class Function>
std::unique_ptr<Rasterizer> rasterizerFrom(Function function) {
  struct Caller : Rasterizer {
    explicit Caller(Function&& given) : call(std::move(given)) {}
    void draw(const Grid& grid, const Tile& tile, Counters& counters) const override { call(grid, tile, counters); }

    Function call;
  };
  return std::make_unique<Caller>(std::move(function));
}

// `setup` must outlive each of these.

/// 2D: draws a grid's first key through a pinhole.
std::unique_ptr<Rasterizer> makeNoMotionRasterizer(const RasterSetup& setup);
/// 5D: bounds each micropolygon for each stratum of lens and time.
std::unique_ptr<Rasterizer> makeIntervalRasterizer(const RasterSetup& setup);
/// 5D: draws the grid once for each tuple of an interleaved pattern.
std::unique_ptr<Rasterizer> makeInterleaveRasterizer(const RasterSetup& setup);
/// Whichever of those is cheapest for each grid.
std::unique_ptr<Rasterizer> makeAutoRasterizer(const RasterSetup& setup);

struct RasterizerKind {
  std::string name;
  bool interleaved;  ///< Which pattern it is given.
  std::unique_ptr<Rasterizer> (*make)(const RasterSetup&);
};

const std::vector<RasterizerKind>& rasterizerKinds();
/// Throws InputError if there is none of that name.
const RasterizerKind& findRasterizer(const std::string& name);

}  // namespace olema
