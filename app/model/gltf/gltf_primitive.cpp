#include "app/model/gltf/gltf_primitive.h"

#include <fmt/core.h>

#include <limits>
#include <numeric>

#include "app/model/loose_geometry.h"

namespace olema {
namespace {

/// The arrays of a primitive or a morph target, which all have an element for each vertex.
class Attributes {
 public:
  Attributes(const GltfDocument& document, const std::map<std::string, int>& accessors, std::string key, size_t count)
      : document_(document), accessors_(accessors), key_(std::move(key)), count_(count) {}

  [[nodiscard]] bool has(const std::string& name) const { return accessors_.contains(name); }

  /// Empty if there is no such attribute.
  template <class Number = float>
  [[nodiscard]] std::vector<Number> read(const std::string& name, size_t width) const {
    if (!has(name)) return {};
    auto numbers = document_.read<Number>(accessors_.at(name), width, key_ + "." + name);
    if (numbers.size() != count_ * width) {
      document_.fail(key_ + "." + name,
                     fmt::format("it has {} elements for {} vertices", numbers.size() / width, count_));
    }
    return numbers;
  }

  /// The first three of each element's `width` numbers.
  [[nodiscard]] std::vector<Vec3f> vectors(const std::string& name, size_t width = 3) const {
    const std::vector<float> numbers = read(name, width);
    std::vector<Vec3f> result(numbers.size() / width);
    for (size_t i = 0; i < result.size(); ++i) std::copy_n(&numbers[i * width], 3, result[i].getValue());
    return result;
  }

  /// Alphas are left out if all are 1, as exporters write them where there are none.
  void readColors(Mesh& mesh) const {
    if (!has("COLOR_0")) return;
    const auto& accessor = document_.item(document_.json().accessors, accessors_.at("COLOR_0"), key_ + ".COLOR_0");
    const bool hasAlphas = accessor.type == TINYGLTF_TYPE_VEC4;
    mesh.colors = vectors("COLOR_0", hasAlphas ? 4 : 3);
    if (!hasAlphas) return;
    const std::vector<float> numbers = read("COLOR_0", 4);
    for (size_t i = 3; i < numbers.size(); i += 4) mesh.alphas.push_back(std::clamp(numbers[i], 0.0F, 1.0F));
    if (std::ranges::all_of(mesh.alphas, [](float alpha) { return alpha == 1; })) mesh.alphas = std::vector<float>();
  }

  /// They are of no use without normals. Some exporters write zeros, where tangents from the uvs are better.
  [[nodiscard]] std::vector<Imath::V4f> tangents() const {
    if (!has("NORMAL") || !has("TANGENT")) return {};
    const auto& accessor = document_.item(document_.json().accessors, accessors_.at("TANGENT"), key_ + ".TANGENT");
    const std::vector<float> numbers = accessor.type == TINYGLTF_TYPE_VEC4 ? read("TANGENT", 4) : std::vector<float>();
    std::vector<Imath::V4f> result;
    size_t zeros = 0;
    for (size_t i = 0; i < numbers.size(); i += 4) {
      const Vec3f along = unit({numbers[i], numbers[i + 1], numbers[i + 2]});
      zeros += size_t(along == Vec3f(0));
      result.emplace_back(along.x, along.y, along.z, numbers[i + 3] < 0 ? -1 : 1);
    }
    return 2 * zeros > result.size() ? std::vector<Imath::V4f>() : result;
  }

  /// glTF counts v from the top of a texture, and we from the bottom.
  [[nodiscard]] std::vector<Vec2f> uvs(const std::string& name) const {
    const std::vector<float> numbers = read(name, 2);
    std::vector<Vec2f> result(numbers.size() / 2);
    for (size_t i = 0; i < result.size(); ++i) result[i] = {numbers[2 * i], 1 - numbers[2 * i + 1]};
    return result;
  }

 private:
  const GltfDocument& document_;
  const std::map<std::string, int>& accessors_;
  std::string key_;
  size_t count_;
};

void addTriangles(const std::vector<uint32_t>& indices, int mode, Mesh& mesh) {
  const size_t step = mode == TINYGLTF_MODE_TRIANGLES ? 3 : 1;
  mesh.faceStarts.reserve(indices.size() / step + 1);
  mesh.cornerVertices.reserve(indices.size() / step * 3);
  for (size_t i = 0; i + 2 < indices.size(); i += step) {
    auto a = int(indices[mode == TINYGLTF_MODE_TRIANGLE_FAN ? 0 : i]), b = int(indices[i + 1]), c = int(indices[i + 2]);
    if (mode == TINYGLTF_MODE_TRIANGLE_STRIP && i % 2 == 1) std::swap(b, c);
    if (a == b || b == c || c == a) continue;
    for (const int vertex : {a, b, c}) mesh.cornerVertices.push_back(vertex);
    mesh.faceStarts.push_back(int(mesh.cornerVertices.size()));
  }
}

void addPointsOrLines(const std::vector<uint32_t>& indices, int mode, Mesh& mesh) {
  const bool arePoints = mode == TINYGLTF_MODE_POINTS, closes = mode == TINYGLTF_MODE_LINE_LOOP;
  mesh.primitive = arePoints ? Primitive::kPoints : Primitive::kLinearCurves;
  for (size_t i = 0; i + (arePoints || closes ? 0 : 1) < indices.size(); i += mode == TINYGLTF_MODE_LINE ? 2 : 1) {
    addLooseFace(int(indices[i]), int(indices[arePoints ? i : (i + 1) % indices.size()]), mesh);
  }
  mesh.rest = {std::move(mesh.rest.positions), {}};
  guessRadii(mesh);
}

void readInfluences(const Attributes& attributes, size_t count, DeformableMesh& result) {
  size_t sets = 0;
  while (attributes.has(fmt::format("JOINTS_{}", sets)) && attributes.has(fmt::format("WEIGHTS_{}", sets))) ++sets;
  const size_t width = result.influencesPerVertex = 4 * sets;
  result.influences.resize(count * width);
  for (size_t set = 0; set < sets; ++set) {
    const auto joints = attributes.read<uint32_t>(fmt::format("JOINTS_{}", set), 4);
    const auto weights = attributes.read(fmt::format("WEIGHTS_{}", set), 4);
    for (size_t i = 0; i < weights.size(); ++i) {
      // A joint without weight may be any number, and must not keep two vertices from being welded.
      const auto joint = int(std::min<uint32_t>(joints[i], std::numeric_limits<int>::max()));
      if (weights[i] > 0) result.influences[i / 4 * width + 4 * set + i % 4] = {joint, weights[i]};
    }
  }
  for (size_t first = 0; first < result.influences.size(); first += width) {
    const std::span own(&result.influences[first], width);
    float sum = 0;
    for (const auto& influence : own) sum += influence.weight;
    for (auto& influence : own) influence.weight = sum > 0 ? influence.weight / sum : 0;
  }
}

}  // namespace

DeformableMesh readGltfPrimitive(const GltfDocument& document, const tinygltf::Primitive& primitive,
                                 const std::string& key) {
  const size_t count =
      document.item(document.json().accessors, primitive.attributes.at("POSITION"), key + ".attributes.POSITION").count;
  const Attributes attributes(document, primitive.attributes, key + ".attributes", count);
  Mesh mesh;
  mesh.rest = {attributes.vectors("POSITION"), attributes.vectors("NORMAL"), attributes.tangents()};
  mesh.uvs = attributes.uvs("TEXCOORD_0");
  mesh.secondUvs = attributes.uvs("TEXCOORD_1");
  if (mesh.uvs.empty()) mesh.uvs.swap(mesh.secondUvs);
  attributes.readColors(mesh);

  std::vector<uint32_t> indices;
  if (primitive.indices == -1) {
    indices.resize(count);
    std::iota(indices.begin(), indices.end(), 0);
  } else {
    indices = document.read<uint32_t>(primitive.indices, 1, key + ".indices");
    if (!indices.empty()) document.checkIndex(std::ranges::max(indices), count, key + ".indices");
  }
  (primitive.mode < TINYGLTF_MODE_TRIANGLES ? addPointsOrLines : addTriangles)(indices, primitive.mode, mesh);
  if (!mesh.uvs.empty()) mesh.cornerUvs = mesh.cornerVertices;
  if (!mesh.rest.normals.empty()) mesh.cornerNormals = mesh.cornerVertices;

  DeformableMesh result;
  for (const auto& accessors : primitive.targets) {
    const Attributes target(document, accessors, key + gltfKey(".targets", result.morphs.size()), count);
    result.morphs.push_back(
        {target.vectors("POSITION"), mesh.rest.normals.empty() ? std::vector<Vec3f>() : target.vectors("NORMAL")});
  }
  readInfluences(attributes, count, result);
  result.mesh = std::make_shared<Mesh>(std::move(mesh));
  return result;
}

}  // namespace olema
