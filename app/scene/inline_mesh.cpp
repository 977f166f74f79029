#include "app/scene/inline_mesh.h"

#include <fmt/core.h>

#include "app/model/creases.h"
#include "app/model/local_origin.h"
#include "app/scene/keys.h"

namespace olema {
namespace {

std::vector<Vec3d> readPoints(Field vertices) {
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

void readFaces(Field faces, Mesh& mesh) {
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
  for (const Field uv : uvs.items(count, fmt::format("a uv for each of the {} vertices", count))) {
    mesh.uvs.emplace_back(uv.pair());
  }
  mesh.cornerUvs = mesh.cornerVertices;
}

void readCreases(Field creases, Mesh& mesh) {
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
