#include "app/render/frame_light.h"

#include <algorithm>

#include "tessellate/split/extent.h"

namespace olema {
namespace {

static_assert(TraceView::kSteps % (2 * kMostMoments) == 0, "the middle and the ends of each moment are keys");

/// Adds rectangles that hold all that probes can see of an object.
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
      for (const Vec3f& corner : object.triangleAt(i, moment.time)) box.extendBy(corner);
    }
    moment.windows.push_back(windowOf(box));
  }
}

/// Adds those in which the light changes on surfaces that keep their places.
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

/// False only if no point of the box can be matched by one of the moment's records.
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

}  // namespace

FrameLight::FrameLight(RayScene rays, const LightRig& lights, const TraceView& view, const Scene& frame,
                       std::span<const Instance* const> instances, const ParallelFor& parallelFor)
    : scene_(std::move(rays), lights, frame.render.lightQuality, parallelFor),
      whole_(scene_, lights, view, frame, parallelFor),
      hasMoments_(instances.size()) {
  for (const auto& [object, record] : whole_.changing) hasMoments_[object] = true;
  int mostTimes = 1;
  for (size_t i = 0; i < instances.size(); ++i) {
    const RayObject& object = scene_.rays.objects()[i];
    if (!object.shape || instances[i]->shadingTimes() == 1) continue;
    // The light in fur is too soft to be worth tracing again.
    if (!instances[i]->isShadedInPlace()) hasMoments_[i] = object.shader->isTraced() && !object.mesh().isFuzz;
    if (hasMoments_[i]) mostTimes = std::max(mostTimes, instances[i]->shadingTimes());
  }
  if (mostTimes == 1) return;
  moments_.resize(std::min(mostTimes, kMostMoments));
  for (size_t i = 0; i < moments_.size(); ++i) {
    Moment moment = planMoment(i, instances);
    if (moment.windows.empty()) continue;
    moments_[i] = std::make_unique<TracedLight>(scene_, whole_, frame, std::move(moment), parallelFor);
  }
}

Moment FrameLight::planMoment(size_t index, std::span<const Instance* const> instances) const {
  const float duration = 1 / float(moments_.size());
  Moment moment{(float(index) + 0.5F) * duration, duration, std::max(duration, 0.25F),
                std::vector<bool>(instances.size())};
  const TraceView view = whole_.context.view.frozenAt(moment.time, duration);
  for (size_t i = 0; i < instances.size(); ++i) {
    if (!hasMoments_[i]) continue;
    const Instance& instance = *instances[i];
    for (int slice = 0; slice < instance.shadingTimes(); ++slice) {
      if (momentOf(instance, slice) == index) moment.isSubject[i] = true;
    }
    if (moment.isSubject[i] && !instance.isShadedInPlace()) {
      addWindows(instance, scene_.rays.objects()[i], view, moment);
    }
  }
  addChangingWindows(whole_, view, moment);
  return moment;
}

bool FrameLight::mayChangeAt(const SurfacePoints& points) const {
  Box3f box;
  for (int i = 0; i < points.count; ++i) box.extendBy(pointOf(points.position, i));
  return std::ranges::any_of(moments_, [&](const auto& moment) { return moment && mayReach(*moment, box); });
}

int64_t FrameLight::rayCount() const {
  int64_t count = whole_.context.rayCount;
  for (const auto& moment : moments_) count += moment ? moment->context.rayCount.load() : 0;
  return count;
}

void findChargedLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides,
                      const IncidentSides* fallback, WorkStats& workStats) {
  workStats.timeWithin(Stage::kShade, Stage::kTrace,
                       [&] { workStats.counters.rays += findIncidentLight(light, points, sides, fallback); });
}

}  // namespace olema
