#include "tessellate/adaptive/outlines.h"

#include "tessellate/dice/grid_patches.h"
#include "tessellate/surface/attributes.h"

namespace olema {
namespace {

/// Less blur than this, in subpixels, mixes nothing that an outline's own pixels do not hold.
constexpr float kLeastBlur = kSubpixels / 4.0F;

class OutlineFinder {
 public:
  OutlineFinder(const Instance& instance, const Grid& grid, const SurfacePoints& points,
                std::vector<ScreenBound>& bounds)
      : topology_(instance.topology()), projection_(instance.shot().projection), grid_(grid), bounds_(bounds) {
    const Column3 &position = points.position, &normal = points.normal;
    for (int i = 0; i < grid.vertexCount; ++i) {
      facesAway_[i] = position[0][i] * normal[0][i] + position[1][i] * normal[1][i] + position[2][i] * normal[2][i] > 0;
      awayCount_ += facesAway_[i];
    }
  }

  [[nodiscard]] bool isBlurred(const GridPatch& place) const {
    if (grid_.keyCount == 1 && !projection_.hasLens()) return false;
    bool blurred = false;
    place.forEachVertex([&](int vertex, int /*column*/, int /*row*/) {
      const Vec3f first = pointOf(grid_.keys[0], vertex);
      blurred = blurred || !(first.z > 0) || std::abs(projection_.shift(1 / first.z)) > kLeastBlur;
      for (int key = 1; key < grid_.keyCount && !blurred; ++key) {
        const Vec3f later = pointOf(grid_.keys[key], vertex);
        blurred = !((later / later.z - first / first.z).length2() <= kLeastBlur * kLeastBlur);
      }
    });
    return blurred;
  }

  void add(const GridPatch& place) {
    Box3f box, seen;
    for (int key = 0; key < grid_.keyCount; ++key) {
      place.forEachVertex([&](int vertex, int /*column*/, int /*row*/) {
        const Vec3f point = pointOf(grid_.keys[key], vertex);
        box.extendBy(point);
        seen.extendBy(point * (1 / point.z));
      });
    }
    const Interval depth = rangeOf(box, 2);
    bounds_.push_back(depth.low >= projection_.nearClip()
                          ? projection_.boundProjected(rangeOf(seen, 0), rangeOf(seen, 1), depth)
                          : projection_.boundHomogeneous(rangeOf(box, 0), rangeOf(box, 1), depth));
  }

  /// Neighbouring patches have the same normals on their border, so none lies between two.
  void addSilhouettes(const GridPatch& place) {
    if (awayCount_ == 0 || awayCount_ == grid_.vertexCount) return;
    for (int row = 0; row < place.rows; ++row) {
      for (int column = 0, a = place.vertex(0, row); column < place.columns; ++column, a += place.across) {
        const int away = facesAway_[a] + facesAway_[a + place.across] + facesAway_[a + place.down] +
                         facesAway_[a + place.across + place.down];
        if (away % 4 != 0) add({a, place.across, place.down, 1, 1});
      }
    }
  }

  void addSharpSides(const Patch& patch, const GridPatch& place) {
    for (int side = 0; side < 4; ++side) {
      if (!isSharp(patch, side)) continue;
      const Uv start = unitCorner(kSideEnds[side][0]);
      const int first = place.vertex(start.x * place.columns, start.y * place.rows);
      const int step = side < kLeft ? place.across : place.down, count = side < kLeft ? place.columns : place.rows;
      for (int i = 0; i < count; ++i) add({first + i * step, step, 0, 1, 0});
    }
  }

 private:
  [[nodiscard]] bool isSharp(const Patch& patch, int side) const {
    const Face& face = topology_.face(patch.face);
    const Uv &from = patch.corners[kSideEnds[side][0]], &to = patch.corners[kSideEnds[side][1]];
    // Splitting can turn a patch, so any of its sides may lie on any of the face's.
    for (int edge = 0; edge < 4; ++edge) {
      const int axis = edge < kLeft ? 1 : 0, at = edge % 2 * face.size();
      const int start = face.corners[kSideEnds[edge][0]], end = face.corners[kSideEnds[edge][1]];
      if (from[axis] != at || to[axis] != at || start == Face::kCentre || end == Face::kCentre) continue;
      if (topology_.sharpEdges().has(topology_.mesh().cornerVertices[start], topology_.mesh().cornerVertices[end])) {
        return true;
      }
    }
    return false;
  }

  const Topology& topology_;
  const Projection& projection_;
  const Grid& grid_;
  std::vector<ScreenBound>& bounds_;
  ColumnOf<int32_t> facesAway_;
  int awayCount_ = 0;
};

}  // namespace

void findOutlines(const Instance& instance, std::span<const Patch> patches, const Grid& grid,
                  const SurfacePoints& points, const std::function<bool(int vertex)>& mayBeClear,
                  std::vector<ScreenBound>& bounds) {
  bounds.clear();
  OutlineFinder finder(instance, grid, points, bounds);
  forEachGridPatch(patches, [&](const Patch& patch, const GridPatch& place) {
    bool whole = instance.facing() != nullptr || finder.isBlurred(place);
    if (mayBeClear) {
      place.forEachVertex([&](int vertex, int /*column*/, int /*row*/) { whole = whole || mayBeClear(vertex); });
    }
    if (whole) return finder.add(place);
    finder.addSilhouettes(place);
    finder.addSharpSides(patch, place);
  });
}

}  // namespace olema
