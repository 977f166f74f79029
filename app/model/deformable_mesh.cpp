#include "app/model/deformable_mesh.h"

#include <algorithm>
#include <compare>
#include <numeric>
#include <tuple>
#include <utility>

#include "app/file/text.h"

namespace olema {
namespace {

void addScaled(std::vector<Vec3f>& values, const std::vector<Vec3f>& offsets, float weight) {
  for (size_t i = 0; i < offsets.size(); ++i) values[i] += offsets[i] * weight;
}

/// By the inverse transpose, up to a positive factor; cofactors need no division, so a flattening matrix is safe.
Vec3f turnNormal(const Vec3f& normal, const Mat4d& m) {
  const Vec3d x(m[0][0], m[0][1], m[0][2]), y(m[1][0], m[1][1], m[1][2]), z(m[2][0], m[2][1], m[2][2]);
  const Vec3d turned = y.cross(z) * double(normal.x) + z.cross(x) * double(normal.y) + x.cross(y) * double(normal.z);
  return Vec3f((x.dot(y.cross(z)) < 0 ? -turned : turned).normalized());
}

/// Weights and joints can multiply a file's numbers past what a float holds.
void keepFinite(std::vector<Vec3f>& values) {
  for (Vec3f& value : values) {
    if (!(std::abs(value.x) + std::abs(value.y) + std::abs(value.z) <= 3 * kLargestNumber)) value = Vec3f(0);
  }
}

void skin(const DeformableMesh& mesh, std::span<const Mat4d> joints, const Mat4d& unskinned, Pose& pose) {
  const auto matrixOf = [&](size_t vertex) {
    Mat4d sum(0.0);
    for (const auto [joint, weight] : mesh.influencesOn(vertex)) {
      if (weight != 0) sum += joints[joint] * double(weight);
    }
    return sum[3][3] == 0 ? unskinned : sum;
  };
  const auto turnFrame = [&](size_t i, const Mat4d& matrix) {
    pose.normals[i] = turnNormal(pose.normals[i], matrix);
    if (pose.tangents.empty()) return;
    Imath::V4f& tangent = pose.tangents[i];
    Vec3d turned;
    matrix.multDirMatrix(Vec3d(tangent.x, tangent.y, tangent.z), turned);
    const Vec3f along(turned.normalized());
    tangent = {along.x, along.y, along.z, matrix.determinant() < 0 ? -tangent.w : tangent.w};
  };
  const bool normalsGoByVertex = mesh.normalVertices.empty() && !pose.normals.empty();
  for (size_t i = 0; i < pose.positions.size(); ++i) {
    const Mat4d matrix = matrixOf(i);
    pose.positions[i] = Vec3f(Vec3d(pose.positions[i]) * matrix);
    if (normalsGoByVertex) turnFrame(i, matrix);
  }
  if (normalsGoByVertex) return;
  for (size_t i = 0; i < pose.normals.size(); ++i) turnFrame(i, matrixOf(mesh.normalVertices[i]));
}

/// Puts a part's values at `first`. The array stays empty until some part has values.
template <class Value>
void place(const std::vector<Value>& part, size_t first, size_t total, const Value& absent, std::vector<Value>& all) {
  if (part.empty()) return;
  all.resize(total, absent);
  std::ranges::copy(part, all.begin() + ptrdiff_t(first));
}

/// Leaves out the faces' starts, uvs and normals.
DeformableMesh concatenate(std::span<const DeformableMesh> parts) {
  DeformableMesh all;
  all.mesh = std::make_shared<Mesh>();
  Mesh& mesh = *all.mesh;
  size_t total = 0, first = 0;
  for (const DeformableMesh& part : parts) {
    total += part.mesh->rest.positions.size();
    all.morphs.resize(std::max(all.morphs.size(), part.morphs.size()));
    all.influencesPerVertex = std::max(all.influencesPerVertex, part.influencesPerVertex);
  }
  all.influences.resize(total * all.influencesPerVertex);
  const bool anySecondUvs = std::ranges::any_of(parts, [](const auto& part) { return !part.mesh->secondUvs.empty(); });
  const auto placePose = [&](const Pose& part, Pose& whole) {
    place(part.positions, first, total, Vec3f(0), whole.positions);
    place(part.normals, first, total, Vec3f(0), whole.normals);
    place(part.tangents, first, total, Imath::V4f(0), whole.tangents);
  };
  for (const DeformableMesh& part : parts) {
    const size_t count = part.mesh->rest.positions.size();
    placePose(part.mesh->rest, mesh.rest);
    for (size_t i = 0; i < part.morphs.size(); ++i) placePose(part.morphs[i], all.morphs[i]);
    place(part.mesh->uvs, first, total, Vec2f(0), mesh.uvs);
    if (anySecondUvs) {
      place(part.mesh->secondUvs.empty() ? part.mesh->uvs : part.mesh->secondUvs, first, total, Vec2f(0),
            mesh.secondUvs);
    }
    place(part.mesh->alphas, first, total, 1.0F, mesh.alphas);
    place(part.mesh->colors, first, total, Vec3f(1), mesh.colors);
    for (size_t i = 0; i < count; ++i) {
      std::ranges::copy(part.influencesOn(i), all.influences.data() + (first + i) * all.influencesPerVertex);
    }
    for (const int vertex : part.mesh->cornerVertices) mesh.cornerVertices.push_back(int(first) + vertex);
    first += count;
  }
  return all;
}

/// Things that compare equal share a number. Numbers are given in order of first appearance.
struct Classes {
  template <class Compare>
  Classes(size_t count, Compare compare) : numbers(count) {
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](int a, int b) { return std::is_lt(compare(a, b)); });
    std::vector<int> firstEqual(count);
    for (size_t i = 0; i < count; ++i) {
      firstEqual[order[i]] = i > 0 && std::is_eq(compare(order[i - 1], order[i])) ? firstEqual[order[i - 1]] : order[i];
    }
    for (int i = 0; i < int(count); ++i) {
      numbers[i] = firstEqual[i] == i ? int(firsts.size()) : numbers[firstEqual[i]];
      if (firstEqual[i] == i) firsts.push_back(i);
    }
  }

  /// Keeps the `width` values of each class's first member.
  template <class Value>
  void thin(std::vector<Value>& values, size_t width = 1) const {
    if (values.empty()) return;
    for (size_t i = 0; i < firsts.size() * width; ++i) values[i] = values[firsts[i / width] * width + i % width];
    values.resize(firsts.size() * width);
  }

  std::vector<int> numbers, firsts;
};

std::partial_ordering comparePoints(const std::vector<Vec3f>& points, int a, int b) {
  if (points.empty()) return std::partial_ordering::equivalent;
  return std::tie(points[a].x, points[a].y, points[a].z) <=> std::tie(points[b].x, points[b].y, points[b].z);
}

}  // namespace

Pose DeformableMesh::deformed(std::span<const double> weights, std::span<const Mat4d> joints,
                              const Mat4d& unskinned) const {
  Pose pose = mesh->rest;
  for (size_t i = 0; i < std::min(morphs.size(), weights.size()); ++i) {
    if (weights[i] == 0) continue;
    addScaled(pose.positions, morphs[i].positions, float(weights[i]));
    addScaled(pose.normals, morphs[i].normals, float(weights[i]));
  }
  if (!joints.empty()) skin(*this, joints, unskinned, pose);
  keepFinite(pose.positions);
  keepFinite(pose.normals);
  return pose;
}

DeformableMesh join(std::vector<DeformableMesh> parts, std::span<const int> subsets) {
  if (parts.size() == 1) return std::move(parts.front());
  DeformableMesh whole = concatenate(parts);
  Mesh& mesh = *whole.mesh;
  for (size_t end = 3; end <= mesh.cornerVertices.size(); end += 3) mesh.faceStarts.push_back(int(end));
  if (!mesh.uvs.empty()) mesh.cornerUvs = mesh.cornerVertices;
  if (!mesh.rest.normals.empty()) mesh.cornerNormals = mesh.cornerVertices;
  for (size_t i = 0; i < parts.size(); ++i) {
    mesh.faceSubsets.insert(mesh.faceSubsets.end(), parts[i].mesh->faceCount(), subsets[i]);
  }
  return whole;
}

DeformableMesh weld(DeformableMesh whole) {
  whole.mesh = std::make_shared<Mesh>(*whole.mesh);
  Mesh& mesh = *whole.mesh;

  // Closed lips touch, but they part.
  const Classes vertices(mesh.rest.positions.size(), [&](int a, int b) {
    auto order = comparePoints(mesh.rest.positions, a, b);
    for (auto morph = whole.morphs.begin(); std::is_eq(order) && morph != whole.morphs.end(); ++morph) {
      order = comparePoints(morph->positions, a, b);
    }
    if (std::is_neq(order)) return order;
    const auto onA = whole.influencesOn(a), onB = whole.influencesOn(b);
    return std::lexicographical_compare_three_way(onA.begin(), onA.end(), onB.begin(), onB.end());
  });
  // A seam in the normals must not become one in the uvs, which subdivision would show.
  const std::vector<Vec2f>& second = mesh.secondUvs.empty() ? mesh.uvs : mesh.secondUvs;
  const Classes uvs(mesh.uvs.size(), [&](int a, int b) {
    const auto key = [&](int i) {
      return std::tie(vertices.numbers[i], mesh.uvs[i].x, mesh.uvs[i].y, second[i].x, second[i].y);
    };
    return key(a) <=> key(b);
  });

  const std::vector<int> corners = std::exchange(mesh.cornerVertices, {});
  const std::vector<int> subsets = std::exchange(mesh.faceSubsets, {});
  mesh.cornerUvs = mesh.cornerNormals = {};
  mesh.faceStarts = {0};
  for (size_t face = 0; face < corners.size() / 3; ++face) {
    const std::span own(&corners[3 * face], 3);
    const int a = vertices.numbers[own[0]], b = vertices.numbers[own[1]], c = vertices.numbers[own[2]];
    if (a == b || b == c || c == a) continue;
    for (const int split : own) {
      mesh.cornerVertices.push_back(vertices.numbers[split]);
      if (!mesh.uvs.empty()) mesh.cornerUvs.push_back(uvs.numbers[split]);
      if (!mesh.rest.normals.empty()) mesh.cornerNormals.push_back(split);
    }
    mesh.faceStarts.push_back(int(mesh.cornerVertices.size()));
    if (!subsets.empty()) mesh.faceSubsets.push_back(subsets[face]);
  }

  uvs.thin(mesh.uvs);
  uvs.thin(mesh.secondUvs);
  vertices.thin(mesh.rest.positions);
  vertices.thin(mesh.colors);
  vertices.thin(mesh.alphas);
  for (Pose& morph : whole.morphs) vertices.thin(morph.positions);
  vertices.thin(whole.influences, whole.influencesPerVertex);
  whole.normalVertices = vertices.numbers;
  return whole;
}

}  // namespace olema
