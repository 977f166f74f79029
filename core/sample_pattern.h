// Where each pixel's samples lie in the pixel, in time and on the lens.
#pragma once

#include <cstdint>
#include <vector>

#include "core/aperture.h"
#include "core/interval.h"
#include "core/math.h"

namespace olema {

class Random;

struct Sample {
  int16_t x, y;  ///< Subpixels from the pixel's top left corner.
  float time;    ///< From 0, as its row's shutter opens, up to 1.
  float u, v;    ///< Within the unit disc.
};

/// One cell of the pixel, paired with one span of time and some of the lens. Each pixel has a sample in each.
struct Stratum {
  struct LensPart {
    Interval u{1, -1}, v{1, -1};
  };

  Interval time, u, v;
  std::array<LensPart, 4> quarters{};  ///< `u` and `v` for the pixels of each SamplePattern::quarterOf.
};

/// A function of the seed and the absolute pixel alone. Immutable, so threads share it.
///
/// An interleaved pattern gives each stratum tile * tile tuples, and deals them to the pixels of each tile: by a random
/// permutation, if asked (Fatahalian et al. 2009, section 3.2.3). Any rasterizer can draw it. A jittered pattern gives
/// every sample values of its own.
///
/// Each finer level of an interleaved pattern splits every tuple in four, over tiles twice as wide. A sample keeps its
/// place, and its time and point of the lens move only within their own cells. So each vertex may be seen at the level
/// that its blur needs, and surfaces still meet.
class SamplePattern {
 public:
  /// The pattern repeats after this many pixels, so that a row of it is the bits of one word.
  static constexpr int kPeriod = 32;

  struct Options {
    int samples = 16;  ///< A square.
    uint64_t seed = 0;
    bool interleaved = true;
    int tile = 2;
    bool permute = true;
    // As a Camera has them.
    int blades = 0;
    double bladeRotation = 0, shutterRamp = 0;
    int finerLevels = 0;     ///< For an interleaved pattern with a tile of 1 or 2, whose finest tile may be 8.
    bool turnsLens = false;  ///< For a jittered pattern, where there is both motion and defocus.
  };

  explicit SamplePattern(const Options& options);
  /// One sample at the centre of each pixel, of the shutter and of the lens.
  static SamplePattern centres();

  /// Stratum s has the pixel's cell (s % side, s / side).
  [[nodiscard]] int side() const { return side_; }
  [[nodiscard]] int samplesPerPixel() const { return side_ * side_; }
  [[nodiscard]] const Stratum& stratum(int index) const { return strata_[index]; }
  [[nodiscard]] const Aperture& aperture() const { return aperture_; }
  /// The first subpixel, along either axis, of a cell from 0 to side().
  [[nodiscard]] int cellStart(int cell) const;

  [[nodiscard]] const Sample& at(int x, int y, int stratum) const { return samplesOf(stratum)[wrap(x, y)]; }
  /// One period, row by row.
  [[nodiscard]] const Sample* samplesOf(int stratum) const { return &samples_[size_t(stratum) * kPeriod * kPeriod]; }

  /// Whether each pixel of a square of four has the lens turned by another right angle, as `makeTuples` explains.
  [[nodiscard]] bool turnsLensByQuarter() const { return turnsLens_; }
  static int quarterOf(int x, int y) { return 2 * (y & 1) + (x & 1); }

  // For interleaved patterns.
  static constexpr int kMostLevels = 4;
  [[nodiscard]] int levelCount() const { return int(levels_.size()); }
  /// With a tile of 1, each span of time sees only one part of the lens. Where motion and defocus are both large, the
  /// finer tuples must then be turned about the lens's centre, as a tile of 2 has them already.
  [[nodiscard]] bool needsLensTurned() const { return tile_ == 1 && levelCount() > 1; }
  /// The coarsest that has that many tuples, or else the finest.
  [[nodiscard]] int levelFor(float views) const {
    int level = 0;
    while (level + 1 < levelCount() && views > float(tupleCount(level))) ++level;
    return level;
  }
  [[nodiscard]] int tupleCount(int level) const { return samplesPerPixel() * tuplesPerStratum(level); }
  [[nodiscard]] int tuplesPerStratum(int level = 0) const { return tile_ * tile_ << 2 * level; }
  /// Its parent, on the level before, has a quarter of its index.
  [[nodiscard]] const Sample& tuple(int stratum, int index, int level = 0) const {
    return levels_[level].tuples[stratum * tuplesPerStratum(level) + index];
  }
  /// A sample's time and point of the lens at the finest level. It serves for any pattern.
  [[nodiscard]] const Sample& finestAt(int x, int y, int stratum) const {
    const int level = levelCount() - 1;
    return level > 0 ? tuple(stratum, tileMap(x, y, level), level) : at(x, y, stratum);
  }
  /// Which of its tuples each stratum gives a pixel.
  [[nodiscard]] int tileMap(int x, int y, int level = 0) const { return levels_[level].tileMap[wrap(x, y)]; }

 private:
  struct Cell;
  struct Placing;
  struct Level {
    std::vector<Sample> tuples;
    std::vector<uint8_t> tileMap;
  };

  static int wrap(int x, int y) { return (y & (kPeriod - 1)) * kPeriod + (x & (kPeriod - 1)); }
  [[nodiscard]] std::vector<Cell> pairStrata(Random& random) const;
  [[nodiscard]] Sample place(const Cell& cell, const Vec2f& inPixel, float inTime, const Vec2f& inLens) const;
  bool dealTile(int left, int top, const std::vector<int>& order);
  void dealTiles(bool permute, Random& random);
  std::vector<Placing> makeTuples(const std::vector<Cell>& cells, Random& random);
  void addLevel(std::vector<Placing>& placings, bool permute, Random& random);

  int side_, tile_;
  bool turnsLens_;
  Aperture aperture_;
  float ramp_;
  std::vector<Stratum> strata_;
  std::vector<Sample> samples_;
  std::vector<Level> levels_{1};
};

}  // namespace olema
