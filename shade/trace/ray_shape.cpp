#include "shade/trace/ray_shape.h"

#include <embree3/rtcore.h>
#include <fmt/core.h>

#include <stdexcept>

namespace olema {
namespace {

void throwIfFailed(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE) {
    throw std::runtime_error(fmt::format("cannot build the scene for rays: Embree's error {}", int(error)));
  }
}

}  // namespace

RTCDevice RayDevice::handle() const {
  const auto start = [] {
    // Its wider kernels round differently, and pixels must not depend on the CPU.
    RTCDevice device = rtcNewDevice("max_isa=avx2");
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

void RayDevice::addTriangles(const EmbreeScene& scene, unsigned id, const std::vector<Imath::V3i>& triangles,
                             size_t vertexCount, int keys, const std::function<void(int, Vec3f*)>& fill) const {
  const std::unique_ptr<RTCGeometryTy, void (*)(RTCGeometry)> geometry(
      rtcNewGeometry(handle(), RTC_GEOMETRY_TYPE_TRIANGLE), rtcReleaseGeometry);
  check();
  rtcSetGeometryTimeStepCount(geometry.get(), keys);
  rtcSetSharedGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, triangles.data(), 0,
                             sizeof triangles[0], triangles.size());
  for (int key = 0; key < keys; ++key) {
    void* vertices = rtcSetNewGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_VERTEX, key, RTC_FORMAT_FLOAT3,
                                             sizeof(Vec3f), vertexCount);
    check();
    fill(key, static_cast<Vec3f*>(vertices));
  }
  rtcCommitGeometry(geometry.get());
  rtcAttachGeometryByID(scene.get(), geometry.get(), id);
  check();
}

const EmbreeScene& RayShape::hierarchy(const RayDevice& device, const ParallelFor& parallelFor) const {
  return hierarchy_.get([&] {
    EmbreeScene scene = device.newScene();
    device.addTriangles(scene, 0, mesh_.vertices, mesh_.poses[0]->positions.size(), int(mesh_.poses.size()),
                        [&](int key, Vec3f* vertices) { std::ranges::copy(mesh_.poses[key]->positions, vertices); });
    device.commit(scene, parallelFor);
    return scene;
  });
}

}  // namespace olema
