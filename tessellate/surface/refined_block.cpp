#include "tessellate/surface/refined_block.h"

#include <opensubdiv/far/error.h>
#include <opensubdiv/far/patchMap.h>
#include <opensubdiv/far/patchTableFactory.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <map>
#include <numeric>
#include <utility>

#include "core/error.h"
#include "tessellate/surface/curved_surface.h"

namespace olema {
namespace {

namespace far = OpenSubdiv::Far;
namespace sdc = OpenSubdiv::Sdc;

/// An end cap differs little from the true surface, so it may be this many halvings larger than what the picture shows.
constexpr int kEndCapSlack = 2;

/// What OpenSubdiv asks of the values that it interpolates.
struct Primvar {
  void Clear() { value = Point4{}; }                        // NOLINT(readability-identifier-naming)
  void AddWithWeight(const Primvar& other, float weight) {  // NOLINT(readability-identifier-naming)
    value += other.value * weight;
  }

  Point4 value;
};

/// Returns each corner's index in `values`. The corners of a vertex that have equal uvs share one, however the file
/// numbers them, so that only a true seam is one.
std::vector<int> numberUvs(const Cage::Excerpt& excerpt, const Mesh& mesh, const std::vector<Vec2f>& uvs,
                           std::vector<Point4>& values) {
  std::map<std::tuple<int, float, float>, int> known;
  std::vector<int> indices;
  for (const int corner : excerpt.corners) {
    const Vec2f& uv = uvs[mesh.cornerUvs[corner]];
    const auto [entry, isNew] = known.try_emplace({mesh.cornerVertices[corner], uv.x, uv.y}, int(values.size()));
    if (isNew) values.push_back(Point4{uv.x, uv.y, 0, 0});
    indices.push_back(entry->second);
  }
  return indices;
}

/// Along the first polygon's edges, which gives the scale of a block's uvs.
float longestStepOf(const std::vector<Point4>& values, const std::vector<int>& indices) {
  const auto stepTo = [&](int corner) { return lengthOf(toVec3(values[indices[corner]] - values[indices[0]])); };
  return std::max({stepTo(1), stepTo(2), 1e-3F});
}

sdc::Options rulesOf(const Cage& cage, const SubdivisionTags& tags) {
  sdc::Options rules;
  rules.SetVtxBoundaryInterpolation(cage.boundary() == SubdivisionTags::Boundary::kEdgesAndCorners
                                        ? sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER
                                        : sdc::Options::VTX_BOUNDARY_EDGE_ONLY);
  rules.SetCreasingMethod(tags.chaikinCreases ? sdc::Options::CREASE_CHAIKIN : sdc::Options::CREASE_UNIFORM);
  // An island keeps its corners. Were its sides linear too, they would slide along the surface's smooth ones.
  rules.SetFVarLinearInterpolation(sdc::Options::FVAR_LINEAR_CORNERS_PLUS2);
  return rules;
}

std::unique_ptr<far::TopologyRefiner> makeRefiner(const Cage::Excerpt& excerpt,
                                                  const far::TopologyDescriptor::FVarChannel& uvs,
                                                  const sdc::Options& rules, bool loop) {
  // It would print them on standard output. It warns of creases whose edge lies outside the excerpt.
  [[maybe_unused]] static const bool kSilenced = [] {
    far::SetWarningCallback([](const char*) {});
    far::SetErrorCallback([](far::ErrorType, const char*) {});
    return true;
  }();

  far::TopologyDescriptor cage;
  cage.numVertices = int(excerpt.vertices.size());
  cage.numFaces = int(excerpt.polygonSizes.size());
  cage.numVertsPerFace = excerpt.polygonSizes.data();
  cage.vertIndicesPerFace = excerpt.cornerVertices.data();
  cage.numCreases = int(excerpt.creaseSharpness.size());
  cage.creaseVertexIndexPairs = excerpt.creaseVertices.data();
  cage.creaseWeights = excerpt.creaseSharpness.data();
  cage.numCorners = int(excerpt.vertexSharpness.size());
  cage.cornerVertexIndices = excerpt.sharpVertices.data();
  cage.cornerWeights = excerpt.vertexSharpness.data();
  cage.numFVarChannels = uvs.numValues > 0 ? 1 : 0;
  cage.fvarChannels = &uvs;

  using Factory = far::TopologyRefinerFactory<far::TopologyDescriptor>;
  std::unique_ptr<far::TopologyRefiner> refiner(
      Factory::Create(cage, Factory::Options(loop ? sdc::SCHEME_LOOP : sdc::SCHEME_CATMARK, rules)));
  if (!refiner) throw InputError("a mesh cannot be subdivided: a vertex or face has more than 65535 edges");
  return refiner;
}

/// On a boundary, the outer row of a B-spline is a placeholder. `boundary` has a bit for each side, from v = 0.
Bicubic bicubicOfBSpline(Bicubic::Net net, int boundary) {
  constexpr std::array<std::array<int, 3>, 4> kFirstAlongAndInwards{{{0, 1, 4}, {3, 4, -1}, {12, 1, -4}, {0, 4, 1}}};
  for (int side = 0; side < 4; ++side) {
    if ((boundary >> side & 1) == 0) continue;
    const auto [first, along, inwards] = kFirstAlongAndInwards[side];
    for (int i = first; i < first + 4 * along; i += along) net[i] = 2 * net[i + inwards] - net[i + 2 * inwards];
  }
  return Bicubic::ofBSpline(net);
}

/// Each inner point of a Gregory patch is a blend of two. Their mean keeps the edges exact.
Bicubic bicubicOfGregory(const std::array<Point4, 20>& p) {
  const auto mean = [&](int first) { return (p[first] + p[first + 1]) * 0.5F; };
  return Bicubic::ofBezier({p[0], p[1], p[7], p[5], p[2], mean(3), mean(8), p[6], p[16], mean(18), mean(13), p[12],
                            p[15], p[17], p[11], p[10]});
}

template <size_t Count>
std::array<Point4, Count> pick(const std::vector<Point4>& points, const far::ConstIndexArray& indices) {
  std::array<Point4, Count> picked;
  for (size_t i = 0; i < Count; ++i) picked[i] = points[indices[int(i)]];
  return picked;
}

}  // namespace

struct RefinedBlock::Tables {
  [[nodiscard]] bool hasUvs() const { return refiner->GetNumFVarChannels() > 0; }

  std::unique_ptr<far::TopologyRefiner> refiner;
  std::unique_ptr<far::PatchTable> patches;
};

RefinedBlock::RefinedBlock(const Topology& topology, const Cage& cage, bool loop, int block, int detail,
                           const std::vector<Vec2f>* uvs)
    : loop_(loop), tolerance_(fitTolerance(topology, block, detail)), tables_(std::make_unique<Tables>()) {
  const Mesh& mesh = topology.mesh();
  std::vector<int> polygons;
  for (int i = topology.block(block).begin, first = 0, next = 0; i < topology.block(block).end; ++i) {
    const Face& face = topology.face(i);
    if (polygons.empty() || polygons.back() != face.polygon) {
      polygons.push_back(face.polygon);
      first = std::exchange(next, next + (face.isPart() ? int(mesh.faceVertices(face.polygon).size()) : 1));
    }
    ptexFaces_.push_back(first + face.corners[0] - mesh.faceStarts[face.polygon]);
  }
  std::vector<int> chosen(polygons.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  const far::ConstIndexArray selection(chosen.data(), int(chosen.size()));

  Cage::Excerpt excerpt = cage.excerpt(std::move(polygons));
  // A crease too tight for the picture to show its rounding is better sharp, and far cheaper.
  const auto sharpen = [&](float& sharpness) {
    sharpness = sharpness >= float(detail) ? Cage::kFullySharp : sharpness;
  };
  std::ranges::for_each(excerpt.creaseSharpness, sharpen);
  std::ranges::for_each(excerpt.vertexSharpness, sharpen);
  const std::vector<int> cornerUvs = uvs != nullptr ? numberUvs(excerpt, mesh, *uvs, uvs_) : std::vector<int>();
  far::TopologyDescriptor::FVarChannel channel;
  channel.numValues = int(uvs_.size());
  channel.valueIndices = cornerUvs.data();
  tables_->refiner = makeRefiner(excerpt, channel, rulesOf(cage, mesh.tags), loop);
  if (uvs != nullptr) tolerance_ = longestStepOf(uvs_, cornerUvs) / float(1 << detail) / 100;
  vertices_ = std::move(excerpt.vertices);

  far::PatchTableFactory::Options options(detail);
  options.SetEndCapType(far::PatchTableFactory::Options::ENDCAP_GREGORY_BASIS);
  options.useInfSharpPatch = true;
  options.generateLegacySharpCornerPatches = false;
  options.generateVaryingTables = false;
  options.generateFVarTables = uvs != nullptr;
  options.generateFVarLegacyLinearPatches = false;
  far::TopologyRefiner::AdaptiveOptions refinement = options.GetRefineAdaptiveOptions();
  refinement.secondaryLevel = std::max(detail - kEndCapSlack, 1);
  tables_->refiner->RefineAdaptive(refinement, selection);
  tables_->patches.reset(far::PatchTableFactory::Create(*tables_->refiner, options, selection));
}

RefinedBlock::~RefinedBlock() = default;

void RefinedBlock::refine(std::vector<Point4>& points) const {
  const far::TopologyRefiner& refiner = *tables_->refiner;
  const far::PatchTable& patches = *tables_->patches;
  const bool ofUvs = tables_->hasUvs();
  const int refined = ofUvs ? refiner.GetNumFVarValuesTotal() : refiner.GetNumVerticesTotal();
  points.resize(refined + (ofUvs ? patches.GetNumLocalPointsFaceVarying() : patches.GetNumLocalPoints()));
  auto* const all = reinterpret_cast<Primvar*>(points.data());
  Primvar* coarse = all;
  for (int level = 1; level < refiner.GetNumLevels(); ++level) {
    const far::TopologyLevel& parent = refiner.GetLevel(level - 1);
    Primvar* fine = coarse + (ofUvs ? parent.GetNumFVarValues() : parent.GetNumVertices());
    const far::PrimvarRefiner values(refiner);
    ofUvs ? values.InterpolateFaceVarying(level, coarse, fine) : values.Interpolate(level, coarse, fine);
    coarse = fine;
  }
  ofUvs ? patches.ComputeLocalPointValuesFaceVarying(all, all + refined)
        : patches.ComputeLocalPointValues(all, all + refined);
}

BicubicBlock RefinedBlock::bicubics(const Pose& pose) const {
  std::vector<Point4> points(vertices_.size());
  for (size_t i = 0; i < vertices_.size(); ++i) points[i] = toPoint4(pose.positions[vertices_[i]]);
  return bicubicsOf(std::move(points));
}

BicubicBlock RefinedBlock::bicubicsOf(std::vector<Point4> coarse) const {
  BicubicBlock block(int(ptexFaces_.size()), tables_->patches->GetNumPatchesTotal());
  refine(coarse);
  loop_ ? fitTriangles(coarse, block) : convertQuads(coarse, block);
  block.finish();
  return block;
}

void RefinedBlock::convertQuads(const std::vector<Point4>& points, BicubicBlock& block) const {
  const far::PatchTable& patches = *tables_->patches;
  for (int array = 0; array < patches.GetNumPatchArrays(); ++array) {
    for (int patch = 0, count = patches.GetNumPatches(array); patch < count; ++patch) {
      const far::PatchParam where = patches.GetPatchParam(array, patch);
      // The block may have only some of the parts of its first and last polygons.
      const int face = where.GetFaceId() - ptexFaces_.front();
      if (face < 0 || face >= int(ptexFaces_.size())) continue;
      const bool ofUvs = tables_->hasUvs();
      const far::ConstIndexArray indices =
          ofUvs ? patches.GetPatchFVarValues(array, patch) : patches.GetPatchVertices(array, patch);
      const far::PatchParam kind = ofUvs ? patches.GetPatchFVarPatchParam(array, patch) : where;
      block.add(face, {where.GetDepth() - int(where.NonQuadRoot()), Uv(where.GetU(), where.GetV())},
                kind.IsRegular() ? bicubicOfBSpline(pick<16>(points, indices), kind.GetBoundary())
                                 : bicubicOfGregory(pick<20>(points, indices)));
    }
  }
}

void RefinedBlock::fitTriangles(const std::vector<Point4>& points, BicubicBlock& block) const {
  const far::PatchTable& patches = *tables_->patches;
  const far::PatchMap map(patches);
  const std::array<Vec2d, 3> corners{Vec2d(0, 0), Vec2d(1, 0), Vec2d(0, 1)};
  for (int face = 0; face < int(ptexFaces_.size()); ++face) {
    const int triangle = ptexFaces_[face] / 3, part = ptexFaces_[face] % 3;
    const Vec2d &own = corners[part], &next = corners[(part + 1) % 3], &previous = corners[(part + 2) % 3];
    const auto limit = [&](double u, double v) {
      const Vec2d onTriangle = own + (next - own) * (u / 2 - u * v / 6) + (previous - own) * (v / 2 - u * v / 6);
      // Just inside, since rounding across the long edge would find no patch.
      const Vec2d at = onTriangle + (Vec2d(1.0 / 3) - onTriangle) * 1e-9;
      const far::PatchTable::PatchHandle& patch = *map.FindPatch(triangle, at.x, at.y);
      std::array<double, 20> weights{};
      const bool ofUvs = tables_->hasUvs();
      ofUvs ? patches.EvaluateBasisFaceVarying(patch, at.x, at.y, weights.data())
            : patches.EvaluateBasis(patch, at.x, at.y, weights.data());
      const far::ConstIndexArray indices = ofUvs ? patches.GetPatchFVarValues(patch) : patches.GetPatchVertices(patch);
      Vec3d sum(0);
      for (int i = 0; i < indices.size(); ++i) sum += Vec3d(toVec3(points[indices[i]])) * weights[i];
      return Vec3f(sum);
    };
    block.fit(face, limit, tolerance_);
  }
}

}  // namespace olema
