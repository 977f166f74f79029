// What every kind of surface promises, and the exact kinds.
#include <gmock/gmock.h>

#include "tessellate/surface/attributes.h"
#include "tessellate/surface/polygon_faces.h"
#include "tests/support/cages.h"
#include "tests/support/simd_targets.h"
#include "tests/support/stage.h"
#include "tests/tessellate/probe.h"

namespace olema {
namespace {

Object shapeObject(Shape shape) {
  Object object = objectOf(nullptr, Subdivision::kNone);
  object.shape = shape;
  return object;
}

std::vector<Object> everyKind() {
  std::vector<Object> objects{objectOf(randomClosedCage(5, 8), Subdivision::kCatmullClark),
                              objectOf(randomClosedCage(6, 2, true), Subdivision::kLoop),
                              objectOf(randomClosedCage(7, 8), Subdivision::kNone)};
  for (const Shape shape : {Shape::kSphere, Shape::kCube, Shape::kTorus, Shape::kCylinder, Shape::kCone}) {
    objects.push_back(shapeObject(shape));
  }
  return objects;
}

class Surfaces : public SimdTargetTest {};

TEST_P(Surfaces, StayWithinTheirBounds) {
  Random random(1);
  for (const Object& object : everyKind()) {
    const Probe probe(object, 4);
    for (int face = 0; face < probe.topology().faceCount(); ++face) {
      const int size = probe.topology().face(face).size();
      const Uv a = probe.randomUv(face, random), b = probe.randomUv(face, random);
      for (const FaceLine& line : {FaceLine{face, a, b},
                                   {face, {0, 0}, {size, size}},
                                   {face, {size, a.y}, {size, 0}},
                                   {face, {a.x, size}, {b.x, size}},
                                   {face, a, a}}) {
        Box3f positions, normals;
        probe.surface().bound(line, probe.details(), positions, &normals);
        for (const Uv& uv : {line.from, line.to, Uv(line.from.x, line.to.y), (line.from + line.to) / 2}) {
          const Probe::Found found = probe.at({face, uv});
          ASSERT_TRUE(positions.intersects(found.position) && normals.intersects(found.normal)) << face << uv;
          ASSERT_NEAR(found.normal.length(), 1, 1e-5) << face << uv;
          const int block = probe.topology().tree().nodeOfBlock(probe.topology().tree().blockOf(face));
          const Box3f rounded(found.position - Vec3f(5e-7F), found.position + Vec3f(5e-7F));
          ASSERT_TRUE(probe.surface().box(block).intersects(rounded));
        }
      }
    }
  }
}

TEST_P(Surfaces, GiveAPointTheSameBitsWhateverItsNeighbours) {
  Random random(2);
  for (const Object& object : everyKind()) {
    const Probe probe(object, 4);
    FacePoints points;
    for (int i = 0; i < 101; ++i) {
      const int face = random.below(3) * probe.topology().faceCount() / 3;
      points.add({face, probe.randomUv(face, random)});
    }
    Column3 positions, normals;
    probe.surface().evaluate(points, probe.details(), positions, &normals);
    for (int i = 0; i < points.count; ++i) {
      const Probe::Found alone = probe.at({points.face[i], {points.u[i], points.v[i]}});
      ASSERT_EQ(alone.position, Vec3f(positions[0][i], positions[1][i], positions[2][i]));
      ASSERT_EQ(alone.normal, Vec3f(normals[0][i], normals[1][i], normals[2][i]));
    }
  }
}

TEST_P(Surfaces, OfRoundShapesAreExactWithNormalsOutwards) {
  const auto fromCircle = [](float radius, const Vec3f& p) { return p - Vec3f(p.x, 0, p.z).normalized() * radius; };
  Random random(3);
  for (const auto& [shape, circle, tube] : {std::tuple(Shape::kSphere, 0.0F, 1.0F), {Shape::kTorus, 1.0F, 0.25F}}) {
    const Probe probe(shapeObject(shape));
    for (int face = 0; face < probe.topology().faceCount(); ++face) {
      for (const Uv& uv : {probe.randomUv(face, random), Uv(0, 0), Uv(1 << kFaceBits)}) {
        const Probe::Found found = probe.at({face, uv});
        ASSERT_NEAR(fromCircle(circle, found.position).length(), tube, 1e-5);
        ASSERT_GT(fromCircle(circle, found.position).normalized().dot(found.normal), 0.9999);
      }
    }
  }
}

OLEMA_ON_EVERY_TARGET(Surfaces);

TEST(Seams, AnOwnersPointIsThePointItself) {
  Random random(4);
  for (const Object& object : everyKind()) {
    const Probe probe(object, 6);
    for (int face = 0; face < probe.topology().faceCount(); ++face) {
      const Seams& seams = probe.topology().seams(face);
      for (const int along : {0, random.below(seams.size), seams.size / 2, seams.size}) {
        for (const Uv& uv : {Uv(along, 0), Uv(along, seams.size), Uv(0, along), Uv(seams.size, along)}) {
          ASSERT_LT((probe.at(seams.ownerOf(face, uv)).position - probe.at({face, uv}).position).length(), 2e-3)
              << face << uv;
        }
      }
    }
  }
}

TEST(PolygonFaces, CoverAConcavePolygonOnceAndNoMore) {
  Random random(5);
  for (int count = 4; count < 40; ++count) {
    std::vector<Vec3f> star;
    std::vector<int> outline;
    for (int i = 0; i < count; ++i) {
      const double angle = radians(360.0 * i / count) * (count % 2 ? 1 : -1);
      star.push_back(Vec3f(float(std::cos(angle)), 0, float(std::sin(angle))) * random.between(0.1F, 1));
      outline.push_back(i);
    }
    if (count == 4) star[0] = star[2] / 2;
    const std::shared_ptr<Mesh> mesh = meshOf(star, {outline});
    Vec3f whole(0);
    for (int i = 0; i < count; ++i) whole += star[i].cross(star[(i + 1) % count]);
    float covered = 0;
    for (const Face& face : polygonFaces(*mesh, onThisThread)) {
      ASSERT_EQ(face.corners[2], face.corners[3]);
      covered +=
          (star[face.corners[1]] - star[face.corners[0]]).cross(star[face.corners[2]] - star[face.corners[0]]).length();
    }
    EXPECT_NEAR(covered, whole.length(), 1e-5) << count;
  }
}

TEST(Polygons, HaveTheFilesNormalsOnTheirFrontOrElseTheirOwn) {
  const std::shared_ptr<Mesh> card = cardMesh(0, 0, 1, 1);
  card->rest.normals = {{-3, 0, -4}, {0, 0, 0}};
  card->cornerNormals = {0, 0, 0, 0};
  EXPECT_LT((Probe(objectOf(card, Subdivision::kNone)).at({0, {9, 9}}).normal - Vec3f(0.6F, 0, 0.8F)).length(), 1e-6);
  card->cornerNormals = {1, 1, 1, 1};
  EXPECT_LT((Probe(objectOf(card, Subdivision::kNone)).at({0, {9, 9}}).normal - Vec3f(0, 0, 1)).length(), 1e-6);
}

TEST(Attributes, ThatAreLinearInSpaceStaySoOnEveryKindOfPolygon) {
  const std::shared_ptr<Mesh> mesh =
      meshOf({{0, 0, 0}, {2, 0, 0}, {3, 1, 0}, {1, 2, 0}, {-1, 1, 0}, {3, -1, 0}}, {{0, 1, 2, 3, 4}, {1, 5, 2}});
  mesh->cornerUvs = mesh->cornerVertices;
  for (const Vec3f& position : mesh->rest.positions) {
    mesh->uvs.emplace_back(position.y, position.x);
    mesh->colors.push_back(position * 2);
  }
  const Probe probe(objectOf(mesh, Subdivision::kNone));
  Random random(6);
  FacePoints where;
  for (int face = 0; face < probe.topology().faceCount(); ++face) where.add({face, probe.randomUv(face, random)});
  SurfacePoints points;
  evaluateAttributes({probe.topology(), mesh->rest, probe.details()}, where, {.uv = true, .color = true}, points);
  for (int i = 0; i < where.count; ++i) {
    const Vec3f position = probe.at({where.face[i], {where.u[i], where.v[i]}}).position;
    EXPECT_NEAR(points.uv[0][i], position.y, 1e-5);
    EXPECT_NEAR(points.uv[1][i], position.x, 1e-5);
    EXPECT_NEAR(points.color[0][i], position.x * 2, 1e-5);
  }
}

TEST(Uvs, FollowTheLimitSurfaceOfAnUnevenCage) {
  const std::shared_ptr<Mesh> mesh = sheetMesh(4);
  mesh->cornerUvs = mesh->cornerVertices;
  mesh->uvs.clear();
  for (Vec3f& position : mesh->rest.positions) {
    position.x = std::cbrt(position.x);
    mesh->uvs.emplace_back(position.x, position.y);
  }
  const Probe probe(objectOf(mesh, Subdivision::kCatmullClark));
  Random random(7);
  FacePoints where;
  for (int face = 0; face < probe.topology().faceCount(); ++face) where.add({face, probe.randomUv(face, random)});
  SurfacePoints points;
  evaluateAttributes({probe.topology(), mesh->rest, probe.details()}, where, {.uv = true}, points);
  for (int i = 0; i < where.count; ++i) {
    const Vec3f position = probe.at({where.face[i], {where.u[i], where.v[i]}}).position;
    EXPECT_NEAR(points.uv[0][i], position.x, 1e-4);
    EXPECT_NEAR(points.uv[1][i], position.y, 1e-4);
  }
}

TEST(SurfaceCache, KeepsOneGeometryForAMeshAsLongAsItLives) {
  SurfaceCache cache;
  Object object = objectOf(sheetMesh(2), Subdivision::kCatmullClark);
  const std::weak_ptr<const Geometry> first = cache.geometryOf(object, onThisThread);
  cache.forgetDeadMeshes();
  EXPECT_EQ(cache.geometryOf(object, onThisThread), first.lock());
  EXPECT_NE(cache.geometryOf(objectOf(object.mesh, Subdivision::kNone), onThisThread), first.lock());
  object.mesh = nullptr;
  cache.forgetDeadMeshes();
  EXPECT_TRUE(first.expired());
}

}  // namespace
}  // namespace olema
