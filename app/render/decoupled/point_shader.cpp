#include "app/render/decoupled/point_shader.h"

namespace olema {
namespace {

/// `key(i)` is the value at each of `count` even times.
template <class Key>
Vec3f atTime(float time, size_t count, Key key) {
  const float along = std::clamp(time, 0.0F, kNearlyOne) * float(count - 1);
  const Vec3f from = key(size_t(along));
  return from + (key(size_t(along) + 1) - from) * (along - std::floor(along));
}

/// What takes normals at mid-shutter to each key.
std::vector<Affine> normalTurnsOf(const Instance& instance) {
  std::vector<Affine> turns;
  for (const Mat4d& placing : instance.placings()) {
    turns.emplace_back((placing.inverse() * instance.placing()).transposed()).origin = Vec3f(0);
  }
  return turns;
}

}  // namespace

PointShader::PointShader(const PreparedFrame& frame)
    : frame_(frame), supersampling_(frame.scene().render.shading == RenderSettings::Shading::kSupersample) {
  constexpr int kSteps = 32;
  const Shot& shot = frame.shot();
  const Mat4d fromEye = Mat4d().setTranslation(-shot.camera.eye());
  for (int step = 0; step <= kSteps && supersampling_; ++step) {
    const Mat4d toWorld = shot.camera.pose.at(shot.camera.timeAt(double(step) / kSteps)).worldToCamera.inverse();
    lensToWorld_.emplace_back(Mat4d().setScale(shot.camera.apertureRadius) * toWorld * fromEye);
  }
}

KeptPatches::Contents PointShader::contentsFor(int instance) const {
  const Shader& shader = frame_.shaderOf(instance);
  return {shader.inputs(), supersampling_};
}

void PointShader::shade(const KeptPatches& kept, std::span<Request> requests, WorkStats& workStats,
                        const Deliver& deliver) {
  const auto instanceOf = [&](const Request& request) { return kept[request.patch].instance; };
  while (!requests.empty()) {
    const int instance = instanceOf(requests.front());
    const auto isAlike = [&](const Request& each) { return instanceOf(each) == instance; };
    const std::span<Request> alike(requests.begin(), std::partition(requests.begin(), requests.end(), isAlike));
    for (size_t first = 0; first < alike.size(); first += kMaxPoints) {
      shadeBatch(kept, alike.subspan(first, std::min<size_t>(kMaxPoints, alike.size() - first)), workStats, deliver);
    }
    requests = requests.subspan(alike.size());
  }
}

void PointShader::shadeBatch(const KeptPatches& kept, std::span<const Request> requests, WorkStats& workStats,
                             const Deliver& deliver) {
  const int index = kept[requests.front().patch].instance;
  const Instance& instance = *frame_.instances()[index];
  const float step = supersampling_ ? 1 / float(frame_.setup().pattern.side()) : 1;
  batch_.paths.resize(supersampling_ ? instance.placings().size() : 0);
  KeptPatches::Reader reader(kept, contentsFor(index), batch_);
  for (const Request& request : requests) reader.append(kept[request.patch], request.at, step);
  if (supersampling_) moveToOwnViews(instance, requests);

  auto& [front, back] = colors_;
  frame_.shade({index, batch_.points, front.data(), instance.doubleSided() ? back.data() : nullptr,
                supersampling_ && !frame_.shot().camera.isOrthographic() ? &eyes_ : nullptr,
                batch_.paths.empty() ? nullptr : &atMidShutter_},
               workStats);
  deliver(requests, front.data(), instance.doubleSided() ? back.data() : front.data());
}

void PointShader::moveToOwnViews(const Instance& instance, std::span<const Request> requests) {
  const VertexPaths& path = batch_.paths;
  const std::vector<Affine> turns = normalTurnsOf(instance);
  SurfacePoints& points = batch_.points;
  if (!path.empty()) atMidShutter_ = {points.position, points.normal};
  for (size_t i = 0; i < requests.size(); ++i) {
    const Request& view = requests[i];
    setPoint(eyes_, i, atTime(view.time, lensToWorld_.size(), [&](size_t key) {
               return lensToWorld_[key](Vec3f(view.u, view.v, 0));
             }));
    if (path.empty()) continue;
    setPoint(points.position, i, atTime(view.time, path.size(), [&](size_t key) { return pointOf(path[key], i); }));
    const Vec3f normal = pointOf(points.normal, i);
    setPoint(points.normal, i,
             atTime(view.time, turns.size(), [&](size_t key) { return turns[key](normal); }).normalized());
  }
}

}  // namespace olema
