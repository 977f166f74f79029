#include "tessellate/proxy/proxy_dicer.h"

#include <atomic>
#include <numeric>

#include "tessellate/dice/lattice.h"
#include "tessellate/dice/surface_sampler.h"
#include "tessellate/surface/attributes.h"

namespace olema {
namespace {

/// In pixels: how far an edge may stray from a curve, and how long it may be under a displacement.
constexpr float kProxySag = 0.5F, kDisplacedEdge = 3;
/// In radians, along one side. A folded quad's twist has no bound.
constexpr float kMostTurn = 8;
/// Well out of view, edges are this many times as long.
constexpr float kOutOfViewCoarseness = 8;

/// The vertices and triangles of one block of faces.
struct ProxyPart {
  std::vector<Pose> poses;
  Mesh attributes;
  std::vector<Vec3f> undisplaced;
  std::vector<Imath::V3i> triangles;
};

/// The vertices that a proxy may still have. Whether they run out does not depend on the order of its blocks.
struct Budget {
  float fineness;
  std::atomic<int64_t> left;
};

/// Scratch memory for one thread.
class ProxyDicer {
 public:
  ProxyDicer(const ProxyPlan& plan, const Instance& instance, std::span<const Surface* const> surfaces, Details details,
             Budget& budget)
      : budget_(budget),
        plan_(plan),
        instance_(instance),
        details_(details),
        surfaces_(surfaces),
        twist_(instance.topology().twist()) {}

  ProxyPart dice(const FaceTree::Node& faces) {
    ProxyPart part;
    part.poses.resize(surfaces_.size());
    std::vector<Patch> patches, batch;
    for (int face = faces.begin; face < faces.end; ++face) {
      patches.push_back(Patch::ofFace(face, instance_.topology().seams(face)));
    }
    int batchPoints = 0;
    while (!patches.empty() && budget_.left >= 0) {
      measure(patches);
      for (const Patch& patch : std::exchange(patches, {})) {
        if (!patch.canBeDiced(0)) {
          for (const Patch& half : patch.split()) patches.push_back(half);
          --budget_.left;
          continue;
        }
        if ((budget_.left -= patch.latticePoints(0)) < 0) return part;
        if (batchPoints + patch.latticePoints(0) > kMaxPoints) {
          addLattices(std::exchange(batch, {}), part);
          batchPoints = 0;
        }
        batch.push_back(patch);
        batchPoints += patch.latticePoints(0);
      }
    }
    addLattices(batch, part);
    return part;
  }

 private:
  static constexpr int kSidePoints = 4;

  /// A side is measured on the face that owns it, undisplaced, so all the patches that share it agree.
  void measure(std::vector<Patch>& patches) {
    std::vector<PatchSide*> waiting;
    FacePoints& where = border_.where;
    const auto decideWaiting = [&] {
      instance_.surface().evaluate(where, details_, border_.points.objectPosition, nullptr);
      for (size_t i = 0; i < waiting.size(); ++i) decide(segmentsFrom(i * kSidePoints), *waiting[i]);
      waiting.clear();
      where.count = 0;
    };
    where.count = 0;
    for (Patch& patch : patches) {
      for (PatchSide& side : patch.sides) {
        if (side.state != PatchSide::State::kUnmeasured) continue;
        const FaceLine line = patch.ownerOf(side.from, side.to);
        const Uv third = (line.to - line.from) / 3;
        for (const Uv& uv : {line.from, line.from + third, line.to - third, line.to}) where.add({line.face, uv});
        waiting.push_back(&side);
        if (where.count == kMaxPoints) decideWaiting();
      }
    }
    decideWaiting();
  }

  [[nodiscard]] float segmentsFrom(size_t first) const {
    const auto at = [&](size_t i) { return pointOf(border_.points.objectPosition, first + i); };
    float pixels = 0, bend = 0;
    for (size_t i = 0; i + 1 < kSidePoints; ++i) {
      pixels += pixelsBetween(at(i), at(i + 1));
      if (i > 0) bend = std::max(bend, lengthOf(unit(at(i + 1) - at(i)) - unit(at(i) - at(i - 1))));
    }
    // A chord misses its arc by an eighth of its length times its turn.
    const float turn = std::min((kSidePoints - 1) * bend + twist_, kMostTurn);
    const float forShape = std::sqrt(pixels * turn / (8 * kProxySag));
    return budget_.fineness * (plan_.displacement != nullptr ? std::max(forShape, pixels / kDisplacedEdge) : forShape);
  }

  [[nodiscard]] float pixelsBetween(const Vec3f& a, const Vec3f& b) const {
    const float length = lengthOf(b - a);
    if (plan_.follows == nullptr) return std::ldexp(length, -plan_.level) * 0.7F;
    constexpr float kLeastForeshortening = 0.25F;
    const Shot& shot = instance_.shot();
    const Vec3f middle = (a + b) / 2, raster = instance_.toRaster()(middle);
    const float depth = shot.projection.divisorAt(raster.z) * shot.projection.viewRadius();
    const float offAxis = std::max(std::abs(raster.x), std::abs(raster.y)) / depth;
    const float coarseness = 1 + (kOutOfViewCoarseness - 1) * fade(0.7F, 1.5F, offAxis);
    const Affine& toWorld = instance_.toWorld();
    const float seen =
        std::max(lengthOf(unit(toWorld.ofDirection(b - a)).cross(unit(toWorld(middle)))), kLeastForeshortening);
    const float pixelSize = shot.distanceOf(raster) / instance_.pixelsPerUnit() * coarseness;
    return length * seen / std::max(pixelSize, std::ldexp(1.0F, plan_.level));
  }

  static void decide(float segments, PatchSide& side) {
    constexpr float kMostSegments = 12;
    constexpr int kShortestUv = 64;
    const Uv extent = side.to - side.from;
    const bool halve = segments > kMostSegments && std::max(std::abs(extent.x), std::abs(extent.y)) > kShortestUv;
    side.state = halve ? PatchSide::State::kLong : PatchSide::State::kDecided;
    if (!(segments > 1)) return;
    side.segments = int16_t(std::ceil(std::min(segments, halve ? 30000 : kMostSegments)));
    if (!halve) (side.first < side.last ? side.last : side.first) = side.segments;
  }

  /// The owners of a patch's border place it, and all else comes from the patch's own face.
  void addLattices(const std::vector<Patch>& patches, ProxyPart& part) {
    listLatticePoints(patches, 0, lattice_.where);
    snapBorderPoints(patches, lattice_.where);
    listBorderPoints(patches, borderIndices_, border_.where);
    const int first = int(part.poses[0].positions.size()), count = lattice_.where.count;
    lattice_.sample(instance_, details_, true);
    border_.sample(instance_, details_, false);
    addAttributes(part);

    for (size_t key = 0; key < surfaces_.size(); ++key) {
      const Column3& inside = lattice_.sampleIn(*surfaces_[key], instance_, details_, true);
      const Column3& border = border_.sampleIn(*surfaces_[key], instance_, details_, false);
      Pose& pose = part.poses[key];
      for (int i = 0; i < count; ++i) {
        pose.positions.push_back(pointOf(inside, i));
        pose.normals.push_back(pointOf(lattice_.keyNormals, i));
      }
      for (int i = 0; i < border_.where.count; ++i) pose.positions[first + borderIndices_[i]] = pointOf(border, i);
    }

    const size_t firstTriangle = part.triangles.size();
    int corner = first;
    for (const Patch& patch : patches) {
      addTriangles(corner, patch.quadsAlong(0), patch.quadsAlong(1), part);
      corner += patch.latticePoints(0);
    }
    if (plan_.displacement == nullptr) return;
    for (Pose& pose : part.poses) followTriangles(std::span(part.triangles).subspan(firstTriangle), first, pose);
  }

  void addAttributes(ProxyPart& part) {
    const Mesh& from = instance_.topology().mesh();
    const SurfaceInputs wanted{.uv = true,
                               .color = !from.colors.empty(),
                               .secondUv = !from.secondUvs.empty(),
                               .alpha = !from.alphas.empty(),
                               .tangent = !from.rest.tangents.empty()};
    SurfacePoints& points = lattice_.points;
    evaluateAttributes({instance_.topology(), instance_.pose(), details_}, lattice_.where, wanted, points);
    Mesh& to = part.attributes;
    for (int i = 0; i < lattice_.where.count; ++i) {
      to.uvs.emplace_back(points.uv[0][i], points.uv[1][i]);
      if (wanted.secondUv) to.secondUvs.emplace_back(points.secondUv[0][i], points.secondUv[1][i]);
      if (wanted.color) to.colors.push_back(pointOf(points.color, i));
      if (wanted.alpha) to.alphas.push_back(points.alpha[i]);
      for (size_t key = 0; wanted.tangent && key < part.poses.size(); ++key) {
        const auto& [x, y, z, w] = points.tangent;
        part.poses[key].tangents.emplace_back(x[i], y[i], z[i], w[i]);
      }
      if (plan_.displacement != nullptr) part.undisplaced.push_back(pointOf(points.objectPosition, i));
    }
  }

  /// Leaves out those that snapping the border has collapsed.
  static void addTriangles(int first, int columns, int rows, ProxyPart& part) {
    const std::vector<Vec3f>& at = part.poses[0].positions;
    const auto add = [&](int a, int b, int c) {
      if (at[a] != at[b] && at[b] != at[c] && at[c] != at[a]) part.triangles.emplace_back(a, b, c);
    };
    for (int row = 0; row < rows; ++row) {
      for (int a = first + row * (columns + 1), end = a + columns; a < end; ++a) {
        add(a, a + 1, a + columns + 2);
        add(a, a + columns + 2, a + columns + 1);
      }
    }
  }

  /// Replaces the normals from vertex `first` on by the mean of their triangles'.
  static void followTriangles(std::span<const Imath::V3i> triangles, int first, Pose& pose) {
    std::fill(pose.normals.begin() + first, pose.normals.end(), Vec3f(0));
    for (const Imath::V3i& triangle : triangles) {
      const Vec3f& a = pose.positions[triangle.x];
      const Vec3f normal = (pose.positions[triangle.y] - a).cross(pose.positions[triangle.z] - a);
      for (int i = 0; i < 3; ++i) pose.normals[triangle[i]] += normal;
    }
  }

  Budget& budget_;
  const ProxyPlan& plan_;
  const Instance& instance_;
  Details details_;
  std::span<const Surface* const> surfaces_;
  float twist_;
  SurfaceSampler lattice_, border_;
  ColumnOf<int32_t> borderIndices_;
};

/// These follow the plan and not the view, so that a proxy is the same in whichever frame it is made.
std::vector<float> proxyDetails(const ProxyPlan& plan) {
  constexpr float kFinestFeaturePixels = 12;
  constexpr int kFinestDetail = 5;
  const Topology& topology = *plan.geometry->topology;
  std::vector<float> details;
  for (int block = 0; block < topology.tree().blockCount() && !topology.isPolygonal(); ++block) {
    const float pixels = std::ldexp(topology.longestEdge(block), -plan.level);
    details.push_back(
        float(std::clamp(std::ilogb(std::clamp(pixels / kFinestFeaturePixels, 1.0F, 1e6F)) + 1, 1, kFinestDetail)));
  }
  return details;
}

/// A surface that would take too many vertices is diced again, more coarsely.
std::vector<ProxyPart> diceBlocks(const ProxyPlan& plan, const Instance& instance, const ParallelFor& parallelFor) {
  constexpr int64_t kMostVertices = 2'000'000, kMoreForEachFace = 32;
  const Topology& topology = instance.topology();
  const std::vector<float> details = proxyDetails(plan);
  const std::vector<const Surface*> surfaces = proxySurfacesOf(instance);
  const FaceTree::Node& faces = topology.tree().node(plan.root);
  const int firstBlock = topology.tree().blockOf(faces.begin);
  for (int attempt = 0;; ++attempt) {
    Budget budget{std::ldexp(1.0F, -attempt * attempt), kMostVertices + kMoreForEachFace * topology.faceCount()};
    std::vector<ProxyPart> parts(topology.tree().blockOf(faces.end - 1) + 1 - firstBlock);
    parallelFor(int(parts.size()), [&](int begin, int end) {
      const auto dicer = std::make_unique<ProxyDicer>(plan, instance, surfaces, details, budget);
      for (int i = begin; i < end; ++i) parts[i] = dicer->dice(topology.block(firstBlock + i));
    });
    if (budget.left >= 0) return parts;
  }
}

template <class Value>
void appendTo(std::vector<Value>& all, const std::vector<Value>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

RayMesh diceProxy(const ProxyPlan& plan, const Instance& instance, const ParallelFor& parallelFor) {
  std::vector<ProxyPart> parts = diceBlocks(plan, instance, parallelFor);
  RayMesh proxy;
  proxy.diced = std::make_unique<Mesh>();
  proxy.mesh = proxy.diced.get();
  proxy.gapPixels = plan.displacement != nullptr ? 12 : 3;
  Mesh& mesh = *proxy.diced;
  std::vector<Pose> poses(plan.poses.size());
  for (ProxyPart& part : parts) {
    const Imath::V3i first(int(mesh.uvs.size()));
    for (const Imath::V3i& triangle : part.triangles) proxy.vertices.push_back(triangle + first);
    for (size_t key = 0; key < poses.size(); ++key) {
      appendTo(poses[key].positions, part.poses[key].positions);
      appendTo(poses[key].normals, part.poses[key].normals);
      appendTo(poses[key].tangents, part.poses[key].tangents);
    }
    appendTo(mesh.uvs, part.attributes.uvs);
    appendTo(mesh.secondUvs, part.attributes.secondUvs);
    appendTo(mesh.colors, part.attributes.colors);
    appendTo(mesh.alphas, part.attributes.alphas);
    appendTo(proxy.undisplaced, part.undisplaced);
    part = {};
  }
  // Each vertex is its own corner.
  proxy.corners = proxy.vertices;
  mesh.cornerUvs.resize(mesh.uvs.size());
  std::iota(mesh.cornerUvs.begin(), mesh.cornerUvs.end(), 0);
  mesh.cornerNormals = mesh.cornerUvs;
  for (Pose& pose : poses) proxy.poses.push_back(std::make_shared<Pose>(std::move(pose)));
  return proxy;
}

}  // namespace olema
