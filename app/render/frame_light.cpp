#include "app/render/frame_light.h"

#include <algorithm>

#include "tessellate/split/extent.h"

namespace olema {
namespace {

constexpr int kMostMoments = 16;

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

/// Adds those in which the light on still surfaces changes with what the camera follows.
void addWindowsNearFollowed(const TracedLight& whole, Moment& moment) {
  const Vec2f size = whole.context.view.size();
  // A few rays say where, so there are gaps to close.
  const auto margin = int(2 * whole.records.cellSize);
  for (const Rect& cell : whole.nearFollowed) {
    moment.windows.push_back(cell.grown(margin).clippedTo({0, 0, int(size.x), int(size.y)}));
  }
}

}  // namespace

FrameLight::FrameLight(RayScene rays, const LightRig& lights, const TraceView& view, const Scene& frame,
                       std::span<const Instance* const> instances, const ParallelFor& parallelFor)
    : scene_(std::move(rays), lights, frame.render.lightQuality, parallelFor),
      whole_(scene_, lights, view, frame, parallelFor) {
  int mostTimes = 1;
  for (size_t i = 0; i < instances.size(); ++i) {
    if (!hasMoments(i)) continue;
    mostTimes = std::max(mostTimes, instances[i]->shadingTimes());
  }
  if (mostTimes == 1) return;
  moments_.resize(std::min(mostTimes, kMostMoments));
  std::vector<Moment> moments = planMoments(instances);
  for (size_t i = 0; i < moments.size(); ++i) {
    if (moments[i].windows.empty()) continue;
    moments_[i] = std::make_unique<TracedLight>(scene_, whole_, frame, std::move(moments[i]), parallelFor);
    markReachOf(moments_[i]->records);
  }
}

void FrameLight::markReachOf(const RecordGrid& records) {
  constexpr int kReach = 2;
  cells_ = &records;
  isReached_.resize(size_t(records.columns) * records.rows);
  for (int row = 0; row < records.rows; ++row) {
    for (int column = 0; column < records.columns; ++column) {
      const auto [first, end] =
          records.recordsIn(row, std::max(column - kReach, 0), std::min(column + kReach, records.columns - 1));
      for (int y = std::max(row - kReach, 0); first < end && y <= std::min(row + kReach, records.rows - 1); ++y) {
        isReached_[size_t(y) * records.columns + column] = true;
      }
    }
  }
}

bool FrameLight::mayChangeAt(const SurfacePoints& points) const {
  for (int i = 0; i < points.count && cells_ != nullptr; ++i) {
    const Vec2f place = cells_->placeOf(whole_.context.view.project(pointOf(points.position, i)));
    if (isReached_[size_t(place.y) * cells_->columns + size_t(place.x)]) return true;
  }
  return false;
}

std::vector<Moment> FrameLight::planMoments(std::span<const Instance* const> instances) const {
  const auto count = float(moments_.size());
  std::vector<Moment> moments;
  moments.reserve(moments_.size());
  for (size_t i = 0; i < moments_.size(); ++i) {
    moments.push_back({(float(i) + 0.5F) / count, std::max(1 / count, 0.25F), std::vector<bool>(instances.size())});
  }
  std::array<bool, kMostMoments> hasStillSubjects{};
  for (size_t i = 0; i < instances.size(); ++i) {
    const RayObject& object = scene_.rays.objects()[i];
    if (!hasMoments(i) || instances[i]->shadingTimes() == 1) continue;
    for (int slice = 0; slice < instances[i]->shadingTimes(); ++slice) {
      Moment& moment = moments[momentOf(*instances[i], slice)];
      if (moment.isSubject[i]) continue;
      moment.isSubject[i] = true;
      if (object.moves()) {
        addWindows(*instances[i], object, whole_.context.view, moment);
      } else if (!std::exchange(hasStillSubjects[&moment - moments.data()], true)) {
        addWindowsNearFollowed(whole_, moment);
      }
    }
  }
  return moments;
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
