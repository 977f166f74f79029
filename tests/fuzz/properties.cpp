#include "tests/fuzz/properties.h"

#include <cmath>
#include <set>

#include "app/model/creases.h"
#include "shade/material/material_program.h"

namespace olema {
namespace {

template <class Vector>
bool isFinite(const Vector& vector) {
  return std::all_of(vector.getValue(), vector.getValue() + Vector::dimensions(),
                     [](auto number) { return std::isfinite(number); });
}

bool isFinite(const Mat4d& matrix) {
  return std::all_of(matrix[0], matrix[0] + 16, [](double number) { return std::isfinite(number); });
}

template <class Vector>
bool areFinite(const std::vector<Vector>& vectors) {
  return std::ranges::all_of(vectors, isFinite<Vector>);
}

bool areBelow(const std::vector<int>& indices, size_t count) {
  return std::ranges::all_of(indices, [&](int index) { return size_t(index) < count; });
}

void requireSoundTags(const Mesh& mesh) {
  const size_t vertices = mesh.rest.positions.size();
  for (const auto& [from, to, sharpness] : mesh.tags.creases) {
    require(areBelow({from, to}, vertices) && sharpness >= 0 && sharpness <= 10, "creases are in range");
  }
  for (const auto& [vertex, sharpness] : mesh.tags.corners) {
    require(areBelow({vertex}, vertices) && sharpness >= 0 && sharpness <= 10, "corners are in range");
  }
  require(areBelow(mesh.tags.holes, mesh.faceCount()), "holes are faces");
  require(!findStrayCrease(mesh), "creases lie along edges");
}

void requireSoundAt(const Object& object, double time) {
  require(isFinite(object.objectToWorld.at(time)), "transforms are finite");
  const std::shared_ptr<const Pose> pose = object.pose.at(time);
  if (!pose) return;
  const Pose& rest = object.mesh->rest;
  require(pose->positions.size() == rest.positions.size() && pose->normals.size() == rest.normals.size(),
          "a pose fits its mesh");
  require(areFinite(pose->positions) && areFinite(pose->normals), "poses are finite");
}

}  // namespace

void require(bool holds, const char* property) {
  if (!holds) throw std::logic_error(std::string("it does not hold that ") + property);
}

void requireSound(const Mesh& mesh) {
  const size_t vertices = mesh.rest.positions.size(), corners = mesh.cornerVertices.size();
  require(mesh.faceStarts.front() == 0 && size_t(mesh.faceStarts.back()) == corners, "faces cover the corners");
  for (int face = 0; face < mesh.faceCount(); ++face) {
    require(mesh.faceStarts[face + 1] - mesh.faceStarts[face] >= 3, "faces have three corners or more");
  }
  require(areBelow(mesh.cornerVertices, vertices) && areBelow(mesh.cornerUvs, mesh.uvs.size()) &&
              areBelow(mesh.cornerNormals, mesh.rest.normals.size()),
          "indices are in range");
  require(mesh.cornerUvs.size() == (mesh.uvs.empty() ? 0 : corners), "all corners have uvs, or none");
  require(mesh.cornerNormals.size() == (mesh.rest.normals.empty() ? 0 : corners), "all corners have normals, or none");
  require(mesh.secondUvs.empty() || mesh.secondUvs.size() == mesh.uvs.size(), "second uvs match the first");
  require(mesh.colors.empty() || mesh.colors.size() == vertices, "all vertices have colours, or none");
  require(mesh.alphas.empty() || mesh.alphas.size() == vertices, "all vertices have alphas, or none");
  require(areFinite(mesh.rest.positions) && areFinite(mesh.rest.normals) && areFinite(mesh.colors) &&
              areFinite(mesh.uvs) && areFinite(mesh.secondUvs),
          "a mesh's numbers are finite");
  require(mesh.faceSubsets.empty() || std::ssize(mesh.faceSubsets) == mesh.faceCount(), "each face has a subset");
  requireSoundTags(mesh);
}

void requireSound(const Scene& scene) {
  for (const Light& light : scene.lights) {
    require(isFinite(light.power) && isFinite(light.position), "lights are finite");
    require(std::abs(light.direction.length() - 1) < 1e-6, "a light's direction has unit length");
  }
  for (const double time : {scene.camera.shutterOpen, scene.camera.shutterClose}) {
    const CameraPose pose = scene.camera.pose.at(time);
    require(isFinite(pose.worldToCamera) && isFinite(pose.principalPoint), "the camera is finite");
    for (const Object& object : scene.objects) requireSoundAt(object, time);
  }
  std::set<const void*> seen;
  for (const Object& object : scene.objects) {
    require(object.material != nullptr, "every object has a material");
    if (object.mesh && seen.insert(object.mesh.get()).second) requireSound(*object.mesh);
    if (seen.insert(object.material.get()).second) MaterialProgram(*object.material, {});
  }
}

}  // namespace olema
