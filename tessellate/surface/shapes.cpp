#include "tessellate/surface/shapes.h"

#include <cmath>

#include "tessellate/surface/curved_surface.h"
#include "tessellate/surface/polygon_faces.h"
#include "tessellate/surface/polygons.h"

namespace olema {
namespace {

/// Faces round the axis.
constexpr int kSectors = 8;
/// The cone's slope.
constexpr float kLongestEdge = 2.24F;
constexpr double kTurn = 2 * std::numbers::pi;

/// A ring of faces, swept by a piece of the shape's outline.
struct Band {
  /// The radius and the height, as the argument goes from 0 to 1. The outside is on the right.
  std::function<Vec2d(double)> outline;
  float firstV, lastV;
  bool startsAtRim = false;  ///< Otherwise it goes on smoothly from the band before.
};

Band straight(const Vec2d& from, const Vec2d& to, float firstV, float lastV) {
  return {[=](double t) { return from * (1 - t) + to * t; }, firstV, lastV, true};
}

std::vector<Band> arcs(int count, double centre, double radius, double firstTurn, double turns) {
  std::vector<Band> bands;
  for (int i = 0; i < count; ++i) {
    const auto outline = [=](double t) {
      const double angle = kTurn * (firstTurn + turns * (i + t) / count);
      return Vec2d(centre + radius * std::cos(angle), radius * std::sin(angle));
    };
    bands.push_back({outline, float(i) / float(count), float(i + 1) / float(count)});
  }
  return bands;
}

/// None for a shape with flat sides.
std::vector<Band> bandsOf(Shape shape) {
  const Band base = straight({0, -1}, {1, -1}, 1, 0);
  switch (shape) {
    case Shape::kSphere: return arcs(4, 0, 1, -0.25, 0.5);
    case Shape::kTorus: return arcs(8, 1, 0.25, -0.5, 1);
    case Shape::kCylinder: return {base, straight({1, -1}, {1, 1}, 0, 1), straight({1, 1}, {0, 1}, 1, 0)};
    case Shape::kCone: return {base, straight({1, -1}, {0, 1}, 0, 1)};
    default: return {};
  }
}

/// The seam, where u is 0 and 1, faces -Z.
Vec3f pointOn(const Band& band, int sector, double u, double v) {
  const double angle = kTurn * ((sector + u) / kSectors - 0.5);
  const Vec2d outline = band.outline(v);
  return Vec3f(Vec3d(outline.x * std::sin(angle), outline.y, outline.x * std::cos(angle)));
}

/// Adds a quad, and joins it to those that have corners in the same places.
void addQuad(Mesh& mesh, const std::function<std::pair<Vec3f, Vec2f>(const Uv&)>& positionAndUv) {
  std::vector<Vec3f>& positions = mesh.rest.positions;
  for (int corner = 0; corner < 4; ++corner) {
    const std::pair<Vec3f, Vec2f> at = positionAndUv(unitCorner(corner));
    const auto same = std::ranges::find_if(positions, [&](const Vec3f& p) { return (p - at.first).length() < 1e-4F; });
    mesh.cornerVertices.push_back(int(same - positions.begin()));
    if (same == positions.end()) positions.push_back(at.first);
    mesh.cornerUvs.push_back(int(mesh.uvs.size()));
    mesh.uvs.push_back(at.second);
  }
  mesh.faceStarts.push_back(int(mesh.cornerVertices.size()));
}

Mesh makeMesh(Shape shape) {
  Mesh mesh;
  const auto addSquare = [&](const Vec3f& right, const Vec3f& up, float offset) {
    addQuad(mesh, [&](const Uv& at) {
      return std::pair(right * float(2 * at.x - 1) + up * float(2 * at.y - 1) + right.cross(up) * offset, Vec2f(at));
    });
  };
  const Vec3f x(1, 0, 0), y(0, 1, 0), z(0, 0, 1);
  if (shape == Shape::kPlane) addSquare(x, -z, 0);
  if (shape == Shape::kCube) {
    for (const Vec3f& right : {x, -z, -x, z}) addSquare(right, y, 1);
    for (const Vec3f& up : {-z, z}) addSquare(x, up, 1);
  }
  for (const Band& band : bandsOf(shape)) {
    for (int sector = 0; sector < kSectors; ++sector) {
      addQuad(mesh, [&](const Uv& at) {
        const Vec2f uv(float(sector + at.x) / kSectors, at.y == 0 ? band.firstV : band.lastV);
        return std::pair(pointOn(band, sector, at.x, at.y), uv);
      });
      const std::span<const int> corners = mesh.faceVertices(mesh.faceCount() - 1);
      if (band.startsAtRim && corners[0] != corners[1]) mesh.tags.creases.push_back({corners[0], corners[1], 10});
    }
  }
  return mesh;
}

class RoundTopology : public Topology {
 public:
  RoundTopology(const Mesh& mesh, std::vector<Band> bands)
      : Topology(mesh, quadFaces(mesh), onThisThread), bands_(std::move(bands)) {}

  [[nodiscard]] std::unique_ptr<const Surface> surface(const Pose& /*pose*/,
                                                       const ParallelFor& parallelFor) const override {
    const auto leafBox = [&](const FaceTree::Node& leaf) {
      // Faces end where the axes cross the surface, so each coordinate runs one way across a face.
      Box3f box;
      for (int i = leaf.begin; i < leaf.end; ++i) {
        for (const int vertex : mesh().faceVertices(face(i).polygon)) box.extendBy(mesh().rest.positions[vertex]);
      }
      constexpr float kFittingError = 0.01F;
      return Box3f(box.min - Vec3f(kFittingError), box.max + Vec3f(kFittingError));
    };
    const auto makeBlock = [this](int index, int detail) {
      const FaceTree::Node& faces = block(index);
      BicubicBlock bicubics(faces.end - faces.begin, faces.end - faces.begin);
      for (int i = faces.begin; i < faces.end; ++i) {
        const int polygon = face(i).polygon;
        const auto exact = [&](double u, double v) {
          return pointOn(bands_[polygon / kSectors], polygon % kSectors, u, v);
        };
        // Mirror-like highlights show a kink long before the outline does.
        bicubics.fit(i - faces.begin, exact, fitTolerance(*this, index, detail) / 8);
      }
      bicubics.finish();
      return bicubics;
    };
    return std::make_unique<CurvedSurface>(*this, tree().fitBoxes(leafBox, parallelFor),
                                           std::vector<float>(mesh().rest.positions.size(), kLongestEdge), makeBlock);
  }

 private:
  std::vector<Band> bands_;
};

}  // namespace

const std::shared_ptr<const Mesh>& shapeMesh(Shape shape) {
  static const std::array<Lazy<std::shared_ptr<const Mesh>>, kShapeNames.size()> meshes{};
  return meshes.at(size_t(shape)).get([&] { return std::make_shared<const Mesh>(makeMesh(shape)); });
}

std::unique_ptr<const Topology> makeShapeTopology(Shape shape) {
  std::vector<Band> bands = bandsOf(shape);
  if (bands.empty()) return makePolygonTopology(*shapeMesh(shape), onThisThread);
  return std::make_unique<RoundTopology>(*shapeMesh(shape), std::move(bands));
}

}  // namespace olema
