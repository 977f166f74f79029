// Limit surfaces, against OpenSubdiv's second implementation, Bfr, which is given the whole cage at once.
#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <set>

#include "tests/support/cages.h"
#include "tests/support/simd_targets.h"
#include "tests/support/stage.h"
#include "tests/tessellate/probe.h"

namespace olema {
namespace {

namespace osd = OpenSubdiv;
using Boundary = SubdivisionTags::Boundary;

std::unique_ptr<osd::Far::TopologyRefiner> refinerOf(const Mesh& mesh, Subdivision scheme) {
  std::vector<int> sizes(mesh.faceCount()), creased, cornered;
  std::vector<float> creases, corners;
  for (int face = 0; face < mesh.faceCount(); ++face) sizes[face] = int(mesh.faceVertices(face).size());
  for (const auto& crease : mesh.tags.creases) {
    creased.insert(creased.end(), {crease.from, crease.to});
    creases.push_back(crease.sharpness);
  }
  for (const auto& corner : mesh.tags.corners) {
    cornered.push_back(corner.vertex);
    corners.push_back(corner.sharpness);
  }
  osd::Far::TopologyDescriptor cage;
  cage.numVertices = int(mesh.rest.positions.size());
  cage.numFaces = mesh.faceCount();
  cage.numVertsPerFace = sizes.data();
  cage.vertIndicesPerFace = mesh.cornerVertices.data();
  cage.numCreases = int(creases.size());
  cage.creaseVertexIndexPairs = creased.data();
  cage.creaseWeights = creases.data();
  cage.numCorners = int(corners.size());
  cage.cornerVertexIndices = cornered.data();
  cage.cornerWeights = corners.data();
  cage.numHoles = int(mesh.tags.holes.size());
  cage.holeIndices = mesh.tags.holes.data();

  using Rules = osd::Sdc::Options;
  Rules rules;
  rules.SetVtxBoundaryInterpolation(std::array{Rules::VTX_BOUNDARY_NONE, Rules::VTX_BOUNDARY_EDGE_AND_CORNER,
                                               Rules::VTX_BOUNDARY_EDGE_ONLY}[size_t(mesh.tags.boundary)]);
  rules.SetCreasingMethod(mesh.tags.chaikinCreases ? Rules::CREASE_CHAIKIN : Rules::CREASE_UNIFORM);
  using Factory = osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>;
  const auto type = scheme == Subdivision::kLoop ? osd::Sdc::SCHEME_LOOP : osd::Sdc::SCHEME_CATMARK;
  return std::unique_ptr<osd::Far::TopologyRefiner>(Factory::Create(cage, Factory::Options(type, rules)));
}

/// Bfr's coordinates for a point of one of our faces.
Vec2f coordinatesOf(const Mesh& mesh, const Face& face, const osd::Bfr::Parameterization& domain, const Uv& uv) {
  const Vec2f unit = Vec2f(uv) / float(face.size());
  const int part = face.corners[0] - mesh.faceStarts[face.polygon];
  Vec2f at = unit;
  if (domain.HasSubFaces()) domain.ConvertNormalizedSubFaceToCoord(part, &unit.x, &at.x);
  if (domain.GetType() != osd::Bfr::Parameterization::TRI) return at;
  const std::array<Vec2f, 3> corners{{{0, 0}, {1, 0}, {0, 1}}};
  const Vec2f bottom = corners[part] + (corners[(part + 1) % 3] - corners[part]) * (unit.x / 2);
  const Vec2f top = (corners[part] + corners[(part + 2) % 3]) / 2 * (1 - unit.x) + Vec2f(1.0F / 3) * unit.x;
  return bottom * (1 - unit.y) + top * unit.y;
}

void expectBfrsSurface(const std::shared_ptr<Mesh>& mesh, Subdivision scheme = Subdivision::kCatmullClark) {
  const Probe probe(objectOf(mesh, scheme), 6);
  const auto refiner = refinerOf(*mesh, scheme);
  osd::Bfr::SurfaceFactory::Options depths;
  depths.SetApproxLevelSmooth(4).SetApproxLevelSharp(6);
  const osd::Bfr::RefinerSurfaceFactory<> factory(*refiner, depths);

  Random random(1);
  std::set<int> drawn;
  osd::Bfr::Surface<float> truth;
  std::vector<Vec3f> points;
  for (int index = 0; index < probe.topology().faceCount(); ++index) {
    const Face& face = probe.topology().face(index);
    if (drawn.insert(face.polygon).second) {
      ASSERT_TRUE(factory.InitVertexSurface(face.polygon, &truth)) << "polygon " << face.polygon;
      points.resize(truth.GetNumPatchPoints());
      truth.PreparePatchPoints(&mesh->rest.positions[0].x, 3, &points[0].x, 3);
    }
    for (int i = 0; i < 4; ++i) {
      const Uv uv = probe.randomUv(index, random);
      const Vec2f at = coordinatesOf(*mesh, face, truth.GetParameterization(), uv);
      Vec3f position, alongU, alongV;
      truth.Evaluate(&at.x, &points[0].x, 3, &position.x, &alongU.x, &alongV.x);
      const Probe::Found found = probe.at({index, uv});
      ASSERT_LT((found.position - position).length(), 1e-3) << "polygon " << face.polygon;
      const Vec2f offCentre = Vec2f(uv) / float(face.size()) - Vec2f(0.5F);
      if (offCentre.length() < 0.4F) ASSERT_GT(found.normal.dot(alongU.cross(alongV).normalized()), 0.99);
    }
  }
  for (int polygon = 0; polygon < mesh->faceCount(); ++polygon) {
    EXPECT_EQ(drawn.contains(polygon), factory.FaceHasLimitSurface(polygon)) << "polygon " << polygon;
  }
}

class LimitSurface : public SimdTargetTest {};

TEST_P(LimitSurface, OfARandomCageOfSeveralBlocksIsBfrs) {
  const std::shared_ptr<Mesh> cage = randomClosedCage(1, 40);
  ASSERT_GT(Probe(objectOf(cage, Subdivision::kCatmullClark)).topology().tree().blockCount(), 1);
  expectBfrsSurface(cage);
}

TEST_P(LimitSurface, UnderLoopsSchemeIsBfrs) { expectBfrsSurface(randomClosedCage(2, 4, true), Subdivision::kLoop); }

OLEMA_ON_EVERY_TARGET(LimitSurface);

TEST(LimitSurfaces, WithChaikinCreasesAreBfrs) {
  const std::shared_ptr<Mesh> sheet = sheetMesh(20);
  Random random(3);
  for (Vec3f& position : sheet->rest.positions) position.z = random.between(-0.1F, 0.1F);
  for (int vertex = 21; vertex < 400; ++vertex) {
    if (vertex % 21 < 20) sheet->tags.creases.push_back({vertex, vertex + 1, random.between(0, 2)});
  }
  sheet->tags.chaikinCreases = true;
  expectBfrsSurface(sheet);
}

TEST(LimitSurfaces, WithHolesAndEachBoundaryRuleAreBfrs) {
  for (const Boundary boundary : {Boundary::kNone, Boundary::kEdgesAndCorners, Boundary::kEdgesOnly}) {
    const std::shared_ptr<Mesh> sheet = sheetMesh(5);
    Random random(4);
    for (Vec3f& position : sheet->rest.positions) position.z = random.between(-0.2F, 0.2F);
    sheet->tags.holes = {12, 3};
    sheet->tags.boundary = boundary;
    for (int vertex = 0; vertex < 4; ++vertex) sheet->tags.creases.push_back({vertex + 1, vertex, 10});
    expectBfrsSurface(sheet);
  }
}

TEST(LimitSurfaces, OfThreeSheetsOnOneEdgeAreBfrs) {
  expectBfrsSurface(meshOf({{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}, {-1, 0, 1}, {-1, 1, 1}, {0, 0.5F, -1}},
                           {{0, 2, 3, 1}, {0, 4, 5, 1}, {0, 1, 6}}));
}

}  // namespace
}  // namespace olema
