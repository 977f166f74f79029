#include "core/sample_pattern.h"

#include <cmath>
#include <utility>

#include "core/projection.h"
#include "core/random.h"
#include "core/row_scan.h"

namespace olema {
namespace {

/// Multi-jittered points of the unit square: one in each of side * side cells, and in each of as many rows and columns.
std::vector<Vec2f> multiJittered(int side, Random& random) {
  std::vector<Vec2f> points(size_t(side) * side);
  for (int line = 0; line < side; ++line) {
    const std::vector<int> columns = random.permutation(side), rows = random.permutation(side);
    for (int i = 0; i < side; ++i) {
      points[i * side + line].x = (float(line * side + columns[i]) + random.uniform()) / float(side * side);
      points[line * side + i].y = (float(line * side + rows[i]) + random.uniform()) / float(side * side);
    }
  }
  return points;
}

/// For each of side * side cells, a place within it, in a row and a column of the whole that no other cell has.
std::vector<Vec2f> rooksInCells(int side, Random& random) {
  const std::vector<int> columns = random.permutation(side), rows = random.permutation(side);
  std::vector<Vec2f> places(size_t(side) * side);
  for (int i = 0; i < side * side; ++i) {
    places[i] = (Vec2f(float(columns[i / side]), float(rows[i % side])) + Vec2f(0.5F)) / float(side);
  }
  return places;
}

}  // namespace

struct SamplePattern::Cell {
  Imath::V2i pixel, lens;
  int time;
};

/// A tuple's cell, and where it is in the part of that which its level leaves it.
struct SamplePattern::Placing {
  Cell cell;
  Vec2f inPixel;
  float inTime;
  Vec2f inLens;
  int timePart = 0;
  Imath::V2i lensPart{0, 0};
};

SamplePattern::SamplePattern(const Options& options)
    : side_(int(std::lround(std::sqrt(options.samples)))),
      tile_(options.tile),
      turnsLens_(options.turnsLens && !options.interleaved),
      aperture_(options.blades, options.bladeRotation),
      ramp_(float(options.shutterRamp)) {
  Random random(options.seed);
  const std::vector<Cell> cells = pairStrata(random);
  dealTiles(options.permute, random);
  if (options.interleaved) {
    std::vector<Placing> placings = makeTuples(cells, random);
    while (levelCount() <= options.finerLevels) addLevel(placings, options.permute, random);
  }
  samples_.reserve(cells.size() * kPeriod * kPeriod);

  for (const Cell& cell : cells) {
    const int index = int(strata_.size());
    Stratum& stratum = strata_.emplace_back();
    stratum.time = stratum.u = stratum.v = {1, -1};

    for (int pixel = 0; pixel < kPeriod * kPeriod; ++pixel) {
      const int quarter = quarterOf(pixel % kPeriod, pixel / kPeriod);
      if (options.interleaved) {
        samples_.push_back(tuple(index, levels_[0].tileMap[pixel]));
      } else {
        const Vec2f inPixel{random.uniform(), random.uniform()}, inLens{random.uniform(), random.uniform()};
        Cell turned = cell;
        for (int turn = 0; turn < quarter && turnsLens_; ++turn) {
          turned.lens = {side_ - 1 - turned.lens.y, turned.lens.x};
        }
        samples_.push_back(place(turned, inPixel, random.uniform(), inLens));
      }
      const Sample& sample = samples_.back();
      stratum.time = hull(stratum.time, {sample.time, sample.time});
      stratum.u = hull(stratum.u, {sample.u, sample.u});
      stratum.v = hull(stratum.v, {sample.v, sample.v});
      Stratum::LensPart& part = stratum.quarters[quarter];
      part = {hull(part.u, {sample.u, sample.u}), hull(part.v, {sample.v, sample.v})};
    }
  }
}

SamplePattern SamplePattern::centres() {
  SamplePattern pattern({.samples = 1, .tile = 1});
  const Sample centre{kSubpixels / 2, kSubpixels / 2, 0.5F, 0, 0};
  std::ranges::fill(pattern.samples_, centre);
  pattern.levels_[0].tuples = {centre};
  pattern.strata_ = {{{centre.time, centre.time}, {}, {}}};
  return pattern;
}

int SamplePattern::cellStart(int cell) const { return divideUp(cell * kSubpixels, side_); }

// Every pixel pairs its strata alike, so a chance correlation would not average out: it would be bias. Latin squares
// put each row and column of the lens at every part of the exposure, and spread both over the pixel.
std::vector<SamplePattern::Cell> SamplePattern::pairStrata(Random& random) const {
  const std::vector<int> lensU = random.permutation(side_), lensV = random.permutation(side_);
  const std::vector<int> pixelX = random.permutation(side_), pixelY = random.permutation(side_);
  std::vector<Cell> cells(samplesPerPixel());
  for (int coarse = 0; coarse < side_; ++coarse) {
    const std::vector<int> fine = random.permutation(side_);
    for (int i = 0; i < side_; ++i) {
      const Imath::V2i pixel(pixelX[(coarse + 2 * i) % side_], pixelY[(2 * coarse + 3 * i) % side_]);
      cells[pixel.y * side_ + pixel.x] = {pixel, {lensU[i], lensV[(coarse + i) % side_]}, coarse * side_ + fine[i]};
    }
  }
  return cells;
}

Sample SamplePattern::place(const Cell& cell, const Vec2f& inPixel, float inTime, const Vec2f& inLens) const {
  const auto subpixel = [&](int axis) {
    const int start = cellStart(cell.pixel[axis]), size = cellStart(cell.pixel[axis] + 1) - start;
    return int16_t(start + std::min(int(inPixel[axis] * float(size)), size - 1));
  };
  const float time = std::min(timeOfLight((float(cell.time) + inTime) / float(samplesPerPixel()), ramp_), kNearlyOne);
  const Vec2f lens = aperture_.pointAt((Vec2f(cell.lens) + inLens) / float(side_));
  // The tie rule gives a pixel's top row of subpixels to what lies above, so a sample there would leak across an edge.
  return {subpixel(0), std::max<int16_t>(subpixel(1), 1), time, lens.x, lens.y};
}

/// Returns whether no pixel of the tile has the same tuple as one beside, above or below it.
bool SamplePattern::dealTile(int left, int top, const std::vector<int>& order) {
  const Rect tile = Rect{left, top, left + tile_, top + tile_}.clippedTo({0, 0, kPeriod, kPeriod});
  for (int y = top; y < tile.y1; ++y) {
    for (int x = left; x < tile.x1; ++x) levels_[0].tileMap[wrap(x, y)] = uint8_t(order[(y - top) * tile_ + x - left]);
  }
  for (int y = top; y < tile.y1; ++y) {
    for (int x = left; x < tile.x1; ++x) {
      for (const int beside : {tileMap(x - 1, y), tileMap(x + 1, y), tileMap(x, y - 1), tileMap(x, y + 1)}) {
        if (beside == tileMap(x, y)) return false;
      }
    }
  }
  return true;
}

// A tuple's pixels are kept apart: its noise is then finer, and the quads of a vector have more nearly the same number
// of samples to test.
void SamplePattern::dealTiles(bool permute, Random& random) {
  constexpr int kTries = 64;
  levels_[0].tileMap.assign(size_t{kPeriod} * kPeriod, UINT8_MAX);
  std::vector<int> order(tuplesPerStratum());
  std::iota(order.begin(), order.end(), 0);
  for (int top = 0; top < kPeriod; top += tile_) {
    for (int left = 0; left < kPeriod; left += tile_) {
      for (int i = 0; i < kTries; ++i) {
        if (permute) order = random.permutation(tuplesPerStratum());
        if (dealTile(left, top, order) || tile_ == 1) break;
      }
    }
  }
}

// Were a span of time always to see one part of the lens, motion and defocus together would show as ghosts. So the
// pixels of a tile have the lens turned by different right angles, which leaves each of them as well stratified.
std::vector<SamplePattern::Placing> SamplePattern::makeTuples(const std::vector<Cell>& cells, Random& random) {
  std::vector<Placing> placings;
  const int count = tuplesPerStratum();
  const auto shuffledPoints = [&] {
    const std::vector<Vec2f> points = multiJittered(tile_, random);
    std::vector<Vec2f> shuffled;
    for (const int i : random.permutation(count)) shuffled.push_back(points[i]);
    return shuffled;
  };
  std::vector<std::vector<Vec2f>> inLens(cells.size());
  std::ranges::generate(inLens, shuffledPoints);
  // A single tuple has no others to make up for its jitter, so the strata are stratified among themselves, like rooks.
  std::vector<Vec2f> inPixelAlone, inLensAlone;
  if (count == 1) {
    inPixelAlone = rooksInCells(side_, random);
    inLensAlone = rooksInCells(side_, random);
  }
  for (size_t i = 0; i < inLens.size() && count == 1; ++i) inLens[i] = {inLensAlone[i]};
  for (Cell cell : cells) {
    const std::vector<Vec2f> inPixel =
        count == 1 ? std::vector{inPixelAlone[cell.pixel.y * side_ + cell.pixel.x]} : shuffledPoints();
    const std::vector<int> timeOrder = random.permutation(count);
    for (int i = 0; i < count; ++i) {
      // Each tuple is a copy of the scene, and evenly spaced copies show least.
      const float inTime = (float(timeOrder[i]) + 0.5F) / float(count);
      placings.push_back({cell, inPixel[i], inTime, inLens[cell.lens.y * side_ + cell.lens.x][i]});
      levels_[0].tuples.push_back(place(cell, inPixel[i], inTime, placings.back().inLens));
      cell.lens = {side_ - 1 - cell.lens.y, cell.lens.x};
    }
  }
  return placings;
}

void SamplePattern::addLevel(std::vector<Placing>& placings, bool permute, Random& random) {
  const int parent = levelCount() - 1, parentTile = tile_ << parent, tile = 2 * parentTile;
  // Tuples spread over their whole cells. Kept to their parents' corners, motion and defocus together would be lumpy.
  const int parts = 2 << parent;
  Level level{{}, std::vector<uint8_t>(size_t{kPeriod} * kPeriod)};
  for (const Placing& whole : std::exchange(placings, {})) {
    const std::vector<int> timeOrder = random.permutation(4);
    for (int i = 0; i < 4; ++i) {
      Placing& part = placings.emplace_back(whole);
      part.timePart = 4 * whole.timePart + timeOrder[i];
      part.lensPart = 2 * whole.lensPart + Imath::V2i(i % 2, i / 2);
      level.tuples.push_back(place(part.cell, part.inPixel, (float(part.timePart) + part.inTime) / float(parts * parts),
                                   (Vec2f(part.lensPart) + part.inLens) / float(parts)));
    }
  }

  // A tile has four pixels of each parent, one in each of its quarters.
  std::vector<std::vector<int>> orders(size_t{kPeriod} * kPeriod / 4, {0, 1, 2, 3});
  if (permute) std::ranges::generate(orders, [&] { return random.permutation(4); });
  for (int y = 0; y < kPeriod; ++y) {
    for (int x = 0; x < kPeriod; ++x) {
      const int index = tileMap(x, y, parent), quarter = y / parentTile % 2 * 2 + x / parentTile % 2;
      const int whichTile = y / tile * (kPeriod / tile) + x / tile;
      level.tileMap[wrap(x, y)] = uint8_t(4 * index + orders[whichTile * tuplesPerStratum(parent) + index][quarter]);
    }
  }
  levels_.push_back(std::move(level));
}

}  // namespace olema
