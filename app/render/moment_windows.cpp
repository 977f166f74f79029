#include "app/render/moment_windows.h"

#include "tessellate/split/extent.h"

namespace olema {

void addWindows(const Instance& instance, const RayObject& object, const TraceView& view, Moment& moment) {
  constexpr int kTrianglesAWindow = 2, kMargin = 2;
  const Rect frame{0, 0, int(view.size().x), int(view.size().y)};
  const auto windowOf = [&](const Box3f& box) {
    const Rect pixels = view.projection().bound(view.toRaster()(box)).pixels.clippedTo(frame);
    return pixels.empty() ? pixels : pixels.grown(kMargin).clippedTo(frame);
  };
  const Rect whole = windowOf(object.placingAt(moment.time)(Extent(instance, instance.root()).displacedBox()));
  // What has turned fills little of its box, and a triangle costs far less to place than a probe does to trace.
  const int triangles = int(object.mesh().vertices.size());
  if (whole.empty() || size_t(triangles) > whole.area() / 2) return moment.windows.push_back(whole);
  for (int first = 0; first < triangles; first += kTrianglesAWindow) {
    Box3f box;
    for (int i = first; i < std::min(first + kTrianglesAWindow, triangles); ++i) {
      box.extendBy(boxOf(object.triangleAt(i, moment.time)));
    }
    moment.windows.push_back(windowOf(box));
  }
}

void addChangingWindows(const TracedLight& whole, const TraceView& view, Moment& moment) {
  const Rect frame{0, 0, int(view.size().x), int(view.size().y)};
  // A few rays say where, so there are gaps to close.
  const auto margin = int(2.5F * whole.records.cellSize);
  for (const auto& [object, record] : whole.changing) {
    const Vec3f pixel = view.project(record->position);
    if (!moment.isSubject[object] || pixel.z <= 0) continue;
    moment.windows.push_back(
        Rect{int(pixel.x), int(pixel.y), int(pixel.x), int(pixel.y)}.grown(margin).clippedTo(frame));
  }
}

bool mayReach(const TracedLight& moment, const Box3f& box) {
  constexpr int kReach = 2;
  const RecordGrid& grid = moment.records;
  Imath::Box2f places;
  for (int corner = 0; corner < 8; ++corner) {
    const Vec3f pixel = moment.context.view.project(
        {(corner & 1 ? box.max : box.min).x, (corner & 2 ? box.max : box.min).y, (corner & 4 ? box.max : box.min).z});
    if (!(pixel.z > moment.context.view.projection().nearClip())) return true;
    places.extendBy(grid.placeOf(pixel));
  }
  const Rect cells =
      Rect{int(places.min.x), int(places.min.y), int(places.max.x) + 1, int(places.max.y) + 1}.grown(kReach).clippedTo(
          {0, 0, grid.columns, grid.rows});
  for (int row = cells.y0; row < cells.y1; ++row) {
    if (const auto [first, end] = grid.recordsIn(row, cells.x0, cells.x1 - 1); first < end) return true;
  }
  return false;
}

}  // namespace olema
