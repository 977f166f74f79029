#include "app/report/study/paper_algorithms.h"

#include <bit>
#include <cmath>

namespace olema {
namespace {

using Point = Imath::V2i;  // Subpixels from the frame's top left corner.
using Box = Imath::Box2i;  // Both ends are included.
using Corners = std::array<Point, 4>;

/// A quad of a grid with at most two keys.
struct Micropolygon {
  /// Positions and snaps as the kernels do, so that the hits are the same ones.
  [[nodiscard]] Corners seenAt(float time, float u, float v) const {
    Corners corners;
    for (size_t i = 0; i < corners.size(); ++i) {
      const auto along = [&](int axis) {
        const float start = grid.keys[0][axis][vertices[i]];
        return std::fma(grid.keys[grid.motionSteps()][axis][vertices[i]] - start, time, start);
      };
      const float inverseDepth = 1 / along(2);
      const float exact = std::fma(projection.shiftPerInverseDepth(), inverseDepth, projection.shiftAtInfinity());
      const float shift = std::abs(exact) < Projection::kInFocus ? 0 : exact;
      const auto snap = [&](int axis, float lens) {
        return int(std::rint(std::fma(lens, shift, along(axis) * inverseDepth)));
      };
      corners[i] = Point(snap(0, u), snap(1, v)) + projection.centre() * kSubpixels;
    }
    return corners;
  }

  const Grid& grid;
  const Projection& projection;
  std::array<int, 4> vertices;
};

/// A sample on an edge counts as a little to its right, and far less above.
bool triangleCovers(const std::array<Point, 3>& corners, const Point& sample) {
  const int area = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  for (size_t i = 0; i < corners.size(); ++i) {
    const Point edge = corners[(i + 1) % 3] - corners[i];
    const int exact = edge.cross(sample - corners[i]);
    const int side = exact != 0 ? exact : edge.y != 0 ? -edge.y : -edge.x;
    if (int64_t(side) * area <= 0) return false;
  }
  return true;
}

bool covers(const Corners& quad, const Point& pixel, const Sample& sample) {
  const Point at = pixel * kSubpixels + Point(sample.x, sample.y);
  return triangleCovers({quad[0], quad[1], quad[2]}, at) != triangleCovers({quad[0], quad[2], quad[3]}, at);
}

Box boundOf(const Corners& corners, Box bound = {}) {
  for (const Point& corner : corners) bound.extendBy(corner);
  return bound;
}

/// Cuts the screen into squares of `side` units, and visits each unit of every square that `bound` touches.
template <class Visit>
void forEachUnitOfSquares(const Box& bound, int unitsPerPixel, int side, Visit visit) {
  const Point first = bound.min * unitsPerPixel / (kSubpixels * side) * side;
  const Point end = (bound.max * unitsPerPixel / (kSubpixels * side) + Point(1)) * side;
  for (int y = first.y; y < end.y; ++y) {
    for (int x = first.x; x < end.x; ++x) visit(Point(x, y));
  }
}

/// `testBox(micropolygon, box, isHit)` appends the outcomes of one box.
template <class TestBox>
Trace traceBoxes(const Workload& workload, int boxesPerMicropolygon, TestBox testBox) {
  Trace trace;
  trace.boxesPerMicropolygon = boxesPerMicropolygon;
  for (const auto& grid : workload.grids()) {
    grid->forEachQuad([&](const QuadCorners& corners) {
      const Micropolygon polygon{*grid, workload.setup().projection, corners};
      for (int box = 0; box < boxesPerMicropolygon; ++box) {
        testBox(polygon, box, trace.isHit);
        trace.boxStarts.push_back(trace.isHit.size());
      }
    });
  }
  return trace;
}

}  // namespace

Trace traceNoMotion(const Workload& workload, int stamp) {
  const SamplePattern& pattern = workload.setup().pattern;
  const int side = pattern.side();
  return traceBoxes(workload, 1, [&](const Micropolygon& polygon, int /*box*/, std::vector<uint8_t>& isHit) {
    const Corners corners = polygon.seenAt(0, 0, 0);
    forEachUnitOfSquares(boundOf(corners), side, stamp, [&](const Point& cell) {
      const Point pixel = cell / side;
      isHit.push_back(covers(corners, pixel, pattern.at(pixel.x, pixel.y, cell.y % side * side + cell.x % side)));
    });
  });
}

Trace traceInterval(const Workload& workload) {
  const SamplePattern& pattern = workload.setup().pattern;
  const auto testStratum = [&](const Micropolygon& polygon, int index, std::vector<uint8_t>& isHit) {
    const Stratum& stratum = pattern.stratum(index);
    Box bound;
    for (const float time : {stratum.time.low, stratum.time.high}) {
      bound = boundOf(polygon.seenAt(time, stratum.u.low, stratum.v.low), bound);
      bound = boundOf(polygon.seenAt(time, stratum.u.high, stratum.v.high), bound);
    }
    forEachUnitOfSquares(bound, 1, 1, [&](const Point& pixel) {
      const Sample& sample = pattern.at(pixel.x, pixel.y, index);
      isHit.push_back(covers(polygon.seenAt(sample.time, sample.u, sample.v), pixel, sample));
    });
  };
  return traceBoxes(workload, pattern.samplesPerPixel(), testStratum);
}

Trace traceInterleave(const Workload& workload) {
  const SamplePattern& pattern = workload.setup().pattern;
  const int perStratum = pattern.tuplesPerStratum(), tile = int(std::lround(std::sqrt(perStratum)));
  const auto testTuple = [&](const Micropolygon& polygon, int number, std::vector<uint8_t>& isHit) {
    const int stratum = number / perStratum, index = number % perStratum;
    const Sample& tuple = pattern.tuple(stratum, index);
    const Corners corners = polygon.seenAt(tuple.time, tuple.u, tuple.v);
    forEachUnitOfSquares(boundOf(corners), 1, tile, [&](const Point& pixel) {
      // One pixel of each tile has this tuple.
      if (pattern.tileMap(pixel.x, pixel.y) == index) isHit.push_back(covers(corners, pixel, tuple));
    });
  };
  return traceBoxes(workload, pattern.samplesPerPixel() * perStratum, testTuple);
}

}  // namespace olema
