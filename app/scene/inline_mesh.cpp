#include "app/scene/inline_mesh.h"

#include <fmt/core.h>

#include "app/model/creases.h"
#include "app/model/local_origin.h"
#include "app/scene/keys.h"

namespace olema {
namespace {

std::vector<Vec3d> readPoints(Field vertices) {
  if (vertices.isArray()) {
    const std::span numbers = vertices.rows(3, 3, "an array of shape (n, 3)");
    std::vector<Vec3d> points(numbers.size() / 3);
    std::ranges::copy(numbers, points.front().getValue());
    return points;
  }
  if (vertices.items().empty()) vertices.failExpecting("a list of points, such as [[0, 0, 0], [1, 0, 0], [0, 1, 0]]");
  std::vector<Vec3d> points;
  for (const Field vertex : vertices.items()) points.push_back(vertex.vector());
  return points;
}

std::vector<double> readCoordinates(Field vertices) {
  const std::vector<Vec3d> points = readPoints(vertices);
  return {points.front().getValue(), points.front().getValue() + 3 * points.size()};
}

std::vector<Vec3d> pointsAt(const Keys& keys, int frame, double time) {
  std::vector<Vec3d> points(keys.width() / 3);
  keys.sample(frame, time, {points.front().getValue(), keys.width()});
  return points;
}

int readVertexIndex(Field index, const Mesh& mesh) {
  return int(index.integer({0, double(mesh.rest.positions.size()) - 1}));
}

int indexInArray(double number, size_t row, Field array, const Mesh& mesh) {
  if (number != std::floor(number) || number >= double(mesh.rest.positions.size())) {
    array.fail(fmt::format("row {} holds {}, which must be a vertex's index, from 0 to {}", row, number,
                           mesh.rest.positions.size() - 1));
  }
  return int(number);
}

void readFaces(Field faces, Mesh& mesh) {
  if (faces.isArray()) {
    const std::span corners = faces.rows(3, SIZE_MAX, "an array of shape (n, 3), or with more corners", kNotNegative);
    const size_t width = faces.node()->array->shape[1];
    for (size_t i = 0; i < corners.size(); ++i) {
      mesh.cornerVertices.push_back(indexInArray(corners[i], i / width, faces, mesh));
      if ((i + 1) % width == 0) mesh.faceStarts.push_back(int(i + 1));
    }
    return;
  }
  if (faces.items().empty()) faces.failExpecting("a list of faces, such as [[0, 1, 2]]");
  for (const Field face : faces.items()) {
    if (!face.isList() || face.items().size() < 3) {
      face.failExpecting("three vertex indices or more, such as [0, 1, 2]");
    }
    for (const Field corner : face.items()) mesh.cornerVertices.push_back(readVertexIndex(corner, mesh));
    mesh.faceStarts.push_back(int(mesh.cornerVertices.size()));
  }
}

void readUvs(Field uvs, Mesh& mesh) {
  const size_t count = mesh.rest.positions.size();
  const std::string wanted = fmt::format("a uv for each of the {} vertices", count);
  if (uvs.isArray()) {
    const std::span numbers = uvs.rows(2, 2, wanted);
    if (numbers.size() != 2 * count) uvs.failExpecting(wanted);
    for (size_t i = 0; i < count; ++i) mesh.uvs.emplace_back(Vec2d(numbers[2 * i], numbers[2 * i + 1]));
  } else {
    for (const Field uv : uvs.items(count, wanted)) mesh.uvs.emplace_back(uv.pair());
  }
  mesh.cornerUvs = mesh.cornerVertices;
}

void readCreases(Field creases, Mesh& mesh) {
  if (creases.isArray()) {
    const std::span numbers = creases.rows(3, 3, "an array of shape (n, 3): vertex, vertex, sharpness", kNotNegative);
    for (size_t i = 0; i < numbers.size(); i += 3) {
      mesh.tags.creases.push_back({indexInArray(numbers[i], i / 3, creases, mesh),
                                   indexInArray(numbers[i + 1], i / 3, creases, mesh), clampSharpness(numbers[i + 2])});
    }
    if (const auto stray = findStrayCrease(mesh)) creases.fail(fmt::format("row {}: {}", stray->index, stray->message));
    return;
  }
  for (const Field crease : creases.items()) {
    const auto parts = crease.items(3, "[vertex, vertex, sharpness]");
    mesh.tags.creases.push_back({readVertexIndex(parts[0], mesh), readVertexIndex(parts[1], mesh),
                                 clampSharpness(parts[2].number(kNotNegative))});
  }
  if (const auto stray = findStrayCrease(mesh)) creases.items()[stray->index].fail(stray->message);
}

class InlineMesh : public Model {
 public:
  explicit InlineMesh(Field field) {
    field.allowKeys({"vertices", "faces", "uvs", "creases"});
    Mesh mesh;
    const Field vertices = field.required("vertices");
    if (vertices.isMap()) keys_ = std::make_shared<Keys>(Keys::read(vertices, readCoordinates));
    const std::vector<Vec3d> points = keys_ ? pointsAt(*keys_, int(kFrameNumbers.low), 0) : readPoints(vertices);
    origin_ = localOriginOf(boxRound(points));
    mesh.rest.positions = measuredFrom(origin_, points);
    isCage_ = bool(field["creases"]);
    readFaces(field.required("faces"), mesh);
    if (const Field uvs = field["uvs"]) readUvs(uvs, mesh);
    readCreases(field["creases"], mesh);
    mesh_ = std::make_shared<Mesh>(std::move(mesh));
  }

  void addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const override {
    instance.mesh = mesh_;
    instance.origin = keys_ ? localOriginOf(boxRound(pointsAt(*keys_, exposure.frame, 0))) : origin_;
    if (keys_) {
      Changes changes(exposure);
      keys_->addTo(changes);
      instance.pose = changes.motion([keys = keys_, frame = exposure.frame, origin = instance.origin](double time) {
        return std::make_shared<const Pose>(Pose{measuredFrom(origin, pointsAt(*keys, frame, time)), {}});
      });
    }
    objects.push_back(std::move(instance));
  }

  [[nodiscard]] bool isCage(const Exposure& /*exposure*/) const override { return isCage_; }

 private:
  std::shared_ptr<const Mesh> mesh_;
  Vec3d origin_;
  bool isCage_;
  std::shared_ptr<const Keys> keys_;  ///< Of the vertices' coordinates; null if they stand still.
};

}  // namespace

std::unique_ptr<Model> readInlineMesh(Field mesh) { return std::make_unique<InlineMesh>(mesh); }

}  // namespace olema
