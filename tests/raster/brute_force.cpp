#include "tests/raster/brute_force.h"

#include <optional>

namespace olema {
namespace {

using Triangle = std::array<Vec3d, 3>;

struct Hit {
  Vec3d weights;
  double inverseDepth;
  bool clockwise;
};

/// What differs between the two oracles. `place` takes a vertex to a space where the sample lies on the z axis.
struct Method {
  Vec3d (*place)(const Vec3f& p, const Projection& projection, const Sample& sample, const Vec2d& at);
  std::optional<Hit> (*intersect)(const Triangle& triangle);
};

Vec3f positionAt(const Grid& grid, int vertex, float time) {
  const float steps = time * float(grid.motionSteps());
  const Column3 &from = grid.keys[int(steps)], &to = grid.keys[std::min(int(steps) + 1, grid.motionSteps())];
  const auto along = [&](int axis) {
    return std::fma(to[axis][vertex] - from[axis][vertex], steps - std::floor(steps), from[axis][vertex]);
  };
  return {along(0), along(1), along(2)};
}

Vec3d snap(const Vec3f& p, const Projection& projection, const Sample& sample, const Vec2d& at) {
  const float inverseDepth = 1 / p.z;
  float shift = std::fma(projection.shiftPerInverseDepth(), inverseDepth, projection.shiftAtInfinity());
  if (std::abs(shift) < Projection::kInFocus) shift = 0;
  return {std::rint(std::fma(sample.u, shift, p.x * inverseDepth)) - at.x,
          std::rint(std::fma(sample.v * projection.lensAspect(), shift, p.y * inverseDepth)) - at.y, inverseDepth};
}

/// Twice the areas that the origin makes with the edge opposite each corner.
Vec3d areasOf(const Triangle& t) { return {t[1].cross(t[2]).z, t[2].cross(t[0]).z, t[0].cross(t[1]).z}; }

/// A sample on an edge is moved a little to the right, and far less up.
std::optional<Hit> intersectSnapped(const Triangle& t) {
  const Vec3d areas = areasOf(t);
  const double total = areas.x + areas.y + areas.z;
  for (int i = 0; i < 3; ++i) {
    const Vec3d edge = t[(i + 2) % 3] - t[(i + 1) % 3];
    const double side = areas[i] != 0 ? areas[i] : edge.y != 0 ? -edge.y : -edge.x;
    if (side * total <= 0) return {};
  }
  return Hit{areas / total, areas.dot({t[0].z, t[1].z, t[2].z}) / total, total > 0};
}

Vec3d shear(const Vec3f& p, const Projection& projection, const Sample& sample, const Vec2d& at) {
  const double z = p.z, shift = projection.shiftPerInverseDepth() + projection.shiftAtInfinity() * z;
  return {p.x + sample.u * shift - at.x * z, p.y + sample.v * projection.lensAspect() * shift - at.y * z, z};
}

std::optional<Hit> intersectRay(const Triangle& t) {
  const Vec3d areas = areasOf(t);
  const double total = areas.x + areas.y + areas.z, depth = areas.dot({t[0].z, t[1].z, t[2].z}) / total;
  if (!(areas.x * total > 0 && areas.y * total > 0 && areas.z * total > 0 && depth >= kNearClip)) return {};
  return Hit{areas / total, 1 / depth, total > 0};
}

/// Returns whether the quad covers the sample. Where its triangles fold over each other, it does not.
bool drawQuad(const Grid& grid, const QuadRun& run, int a, const std::vector<Vec3d>& placed, const Method& method,
              bool flat, StoredSample& sample) {
  const int b = a + run.across, c = a + run.diagonal, d = a + run.down;
  const auto first = method.intersect({placed[a], placed[b], placed[c]});
  const auto second = method.intersect({placed[a], placed[c], placed[d]});
  if (first.has_value() == second.has_value()) return false;
  const Hit hit = first ? *first : second.value_or(Hit{});
  const bool back = hit.clockwise != grid.mirrored;
  if (back && !grid.doubleSided) return false;
  const double inverseDepth = hit.inverseDepth * (back ? grid.backBias : 1);
  if (inverseDepth <= sample.inverseDepth) return true;

  const auto color = [&](int vertex) {
    const Rgba& rgba = grid.colors[vertex + (back ? Grid::kColumnSize : 0)];
    return Vec3d(rgba.r, rgba.g, rgba.b);
  };
  const Vec3d mixed =
      flat ? (color(a) + color(c)) / 2.0
           : color(a) * hit.weights.x + color(first ? b : c) * hit.weights.y + color(first ? c : d) * hit.weights.z;
  sample = {float(mixed.x), float(mixed.y), float(mixed.z), float(inverseDepth)};
  return true;
}

Drawing drawAll(const Grids& grids, const RasterSetup& setup, const Rect& pixels, const Method& method) {
  Drawing drawing;
  std::vector<Vec3d> placed(kMaxPoints);
  forEachSample(pixels, setup.pattern.samplesPerPixel(), [&](int x, int y, int stratum) {
    const Sample& sample = setup.pattern.at(x, y, stratum);
    const Vec2d at((Imath::V2i(x, y) - setup.projection.centre()) * kSubpixels + Imath::V2i(sample.x, sample.y));
    StoredSample& stored = drawing.samples.emplace_back(StoredSample{0, 0, 0, 1 / setup.projection.farClip()});
    const RowScan& scan = setup.projection.scan();
    const float fraction = scan.exposure * sample.time + scan.delayAt(float(at.y));
    for (const auto& grid : grids) {
      for (int i = 0; i < grid->vertexCount; ++i) {
        placed[i] = method.place(positionAt(*grid, i, fraction), setup.projection, sample, at);
      }
      for (const QuadRun& run : grid->runs) {
        for (int lane = 0; lane < kMaxLanes; ++lane) {
          if ((run.lanes >> lane & 1) == 0) continue;
          drawing.hits += drawQuad(*grid, run, run.first + lane, placed, method, setup.flat, stored);
        }
      }
    }
  });
  return drawing;
}

}  // namespace

Drawing drawSnapped(const Grids& grids, const RasterSetup& setup, const Rect& pixels) {
  return drawAll(grids, setup, pixels, {snap, intersectSnapped});
}

Drawing castRays(const Grids& grids, const RasterSetup& setup, const Rect& pixels) {
  return drawAll(grids, setup, pixels, {shear, intersectRay});
}

}  // namespace olema
