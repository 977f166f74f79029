#include "shade/trace/rays/ray_shape.h"

#include <embree3/rtcore.h>
#include <fmt/core.h>

#include <stdexcept>

#include "shade/trace/rays/triangle_boxes.h"

namespace olema {
namespace {

void throwIfFailed(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE) {
    throw std::runtime_error(fmt::format("cannot build the scene for rays: Embree's error {}", int(error)));
  }
}

/// Quick sorting halves the three axes of a mesh's box in turn, however short, and so would cut a terrain into thin
/// layers. A triangle of no size here, which no ray can hit, makes that box a cube.
Vec3f cornerOfCubeRound(std::span<const Vec3f> vertices) {
  Box3f box;
  for (const Vec3f& vertex : vertices) box.extendBy(vertex);
  return box.min + Vec3f(greatest(box.size()));
}

}  // namespace

RTCDevice RayDevice::handle() const {
  const auto start = [] {
    // Its wider kernels round differently, and pixels must not depend on the CPU.
    RTCDevice device = rtcNewDevice("max_isa=avx2,max_spatial_split_replications=16");
    throwIfFailed(device);
    return std::shared_ptr<RTCDeviceTy>(device, rtcReleaseDevice);
  };
  return device_.get(start).get();
}

void RayDevice::check() const { throwIfFailed(handle()); }

EmbreeScene RayDevice::newScene() const {
  RTCScene scene = rtcNewScene(handle());
  check();
  rtcSetSceneFlags(scene, RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION);
  return {scene, rtcReleaseScene};
}

void RayDevice::commit(const EmbreeScene& scene, const ParallelFor& parallelFor) const {
  // A loop of one part runs apart from all other tasks, which Embree's own must neither wait on nor belong to.
  parallelFor(1, [&](int /*begin*/, int /*end*/) {
    rtcCommitScene(scene.get());
    check();
  });
}

void RayDevice::addTriangles(const EmbreeScene& scene, unsigned id, const RayMesh& mesh, int keys, Sorting sorting,
                             const std::function<Vec3f(int, int)>& positionOf) const {
  const std::unique_ptr<RTCGeometryTy, void (*)(RTCGeometry)> geometry(
      rtcNewGeometry(handle(), RTC_GEOMETRY_TYPE_TRIANGLE), rtcReleaseGeometry);
  check();
  rtcSetGeometryTimeStepCount(geometry.get(), keys);
  const bool isQuick = sorting == Sorting::kQuick;
  if (sorting != Sorting::kGood) {
    const RTCBuildQuality quality = isQuick ? RTC_BUILD_QUALITY_LOW : RTC_BUILD_QUALITY_HIGH;
    rtcSetSceneBuildQuality(scene.get(), quality);
    rtcSetGeometryBuildQuality(geometry.get(), quality);
  }
  // A subset may use only a few of its mesh's vertices, and then gets three for each triangle.
  const int count = int(mesh.vertices.size());
  const size_t vertexCount = std::min(mesh.poses[0]->positions.size(), size_t(3) * count);
  auto* const triangles = static_cast<Imath::V3i*>(rtcSetNewGeometryBuffer(
      geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, sizeof(Imath::V3i), count + int(isQuick)));
  check();
  const bool isShared = vertexCount == mesh.poses[0]->positions.size();
  for (int i = 0; i < count; ++i) triangles[i] = isShared ? mesh.vertices[i] : Imath::V3i(3 * i, 3 * i + 1, 3 * i + 2);
  if (isQuick) triangles[count] = Imath::V3i(int(vertexCount));
  for (int key = 0; key < keys; ++key) {
    auto* const vertices = static_cast<Vec3f*>(rtcSetNewGeometryBuffer(
        geometry.get(), RTC_BUFFER_TYPE_VERTEX, key, RTC_FORMAT_FLOAT3, sizeof(Vec3f), vertexCount + int(isQuick)));
    check();
    for (int i = 0; i < int(vertexCount); ++i) {
      vertices[i] = positionOf(key, isShared ? i : mesh.vertices[i / 3][i % 3]);
    }
    if (isQuick) vertices[vertexCount] = cornerOfCubeRound({vertices, vertexCount});
  }
  rtcCommitGeometry(geometry.get());
  rtcAttachGeometryByID(scene.get(), geometry.get(), id);
  check();
}

RayShape::RayShape(RayMesh mesh) : mesh_(std::move(mesh)), hasSlivers_(paysToSplit(mesh_)) {}

const EmbreeScene& RayShape::hierarchy(bool isOpaque, const RayDevice& device, const ParallelFor& parallelFor) const {
  const bool splits = isOpaque && hasSlivers_;
  return (splits ? split_ : whole_).get([&] {
    EmbreeScene scene = device.newScene();
    // So many take longer to sort well than a frame's rays would gain by it, unless they pass through fur.
    constexpr size_t kMostToSortWell = 300'000;
    const bool sortsWell = mesh_.vertices.size() <= kMostToSortWell || mesh_.isFuzz;
    using enum RayDevice::Sorting;
    device.addTriangles(scene, 0, mesh_, int(mesh_.poses.size()),
                        splits      ? kSplit
                        : sortsWell ? kGood
                                    : kQuick,
                        [&](int key, int vertex) { return mesh_.poses[key]->positions[vertex]; });
    device.commit(scene, parallelFor);
    return scene;
  });
}

}  // namespace olema
