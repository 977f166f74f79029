#include "tessellate/surface/triangle_pairs.h"

#include "tessellate/surface/groups.h"

namespace olema {
namespace {

constexpr float kUnfit = std::numeric_limits<float>::infinity();

bool isTriangle(const Face& face) { return face.corners[2] == face.corners[3]; }

/// A triangle abc, and a neighbour across its edge ac. Both hold corners of the mesh.
struct Join {
  std::array<int, 4> corners;  ///< a, b, c, and the neighbour's third, d.
  std::array<int, 2> twins;    ///< The neighbour's own corners at a and c.
};

/// Neighbours run opposite ways along their edge.
int cornerAtC(int end, int atA) { return (atA + 1 + end) % 3; }

/// `first`'s corner `end` is a, and its tip is c. `second` has a at its corner `atA`.
Join joinOf(const Face& first, int end, const Face& second, int atA) {
  const int atC = cornerAtC(end, atA);
  return {{first.corners[end], first.corners[1 - end], first.corners[2], second.corners[3 - atA - atC]},
          {second.corners[atA], second.corners[atC]}};
}

/// Measures how far a quad's fourth corner is from where the first triangle would put it.
class QuadFit {
 public:
  QuadFit(const Mesh& mesh, const Join& join) : mesh_(mesh), corners_(join.corners), twins_(join.twins) {
    const auto [a, b, c, d] = valuesOf(mesh.rest.positions, mesh.cornerVertices);
    const Vec3f across = b - a, along = c - b, normal = across.cross(along);
    const float perArea = 1 / normal.length2();
    perLength_ = {1 / across.length2(), 1 / along.length2()};
    place_ = Vec2f((d - a).cross(along).dot(normal), across.cross(d - a).dot(normal)) * perArea;
    shear_ = perArea * across.length2() * along.length2();
    height_ = std::abs((d - a).dot(normal)) * std::sqrt(perArea);
    width_ = 1 / std::sqrt(perArea * (c - a).length2());
    twist_ = lengthOf(a - b + c - d);
  }

  [[nodiscard]] float width() const { return width_; }
  /// The square of its micropolygons' number over that for a rectangle of its area.
  [[nodiscard]] float shear() const { return shear_; }

  [[nodiscard]] float error() const {
    // A parallelogram has it at (0, 1).
    constexpr float kMostSkew = 0.75F, kMostTwist = 1.5F, kFlat = 1e-4F;
    if (!(std::abs(place_.x) + std::abs(place_.y - 1) < kMostSkew && width_ > 0)) return kUnfit;
    // Lines of the lattice bend at the diagonal. Where they turn back along a sliver, its quads would fold.
    if (twist_ > kMostTwist * width_) return kUnfit;
    const Pose& rest = mesh_.rest;
    const auto hasNoNormal = [&](int corner) { return rest.normals[mesh_.cornerNormals[corner]] == Vec3f(0); };
    if (height_ > kFlat * width_ && (rest.normals.empty() || std::ranges::any_of(corners_, hasNoNormal))) return kUnfit;
    if (!isShared(rest.normals, mesh_.cornerNormals) || !isShared(rest.tangents, mesh_.cornerNormals)) return kUnfit;
    const float slide = std::max(slideOf(mesh_.uvs), slideOf(mesh_.secondUvs));
    // The middle of a quad is off by a quarter of what its corner is. A slide moves no outline, and counts for less.
    return std::max(height_, slide / 3) / 4;
  }

 private:
  template <class Value>
  [[nodiscard]] std::array<Value, 4> valuesOf(const std::vector<Value>& values, const std::vector<int>& indices) const {
    return {values[indices[corners_[0]]], values[indices[corners_[1]]], values[indices[corners_[2]]],
            values[indices[corners_[3]]]};
  }

  /// Whether the two triangles agree along the diagonal.
  template <class Value>
  [[nodiscard]] bool isShared(const std::vector<Value>& values, const std::vector<int>& indices) const {
    const auto agree = [&](int own, int twin) {
      return indices[own] == indices[twin] || values[indices[own]] == values[indices[twin]];
    };
    return values.empty() || (agree(corners_[0], twins_[0]) && agree(corners_[2], twins_[1]));
  }

  /// The distance over which uvs change by as much as the fourth is off.
  [[nodiscard]] float slideOf(const std::vector<Vec2f>& uvs) const {
    if (uvs.empty()) return 0;
    if (!isShared(uvs, mesh_.cornerUvs)) return kUnfit;
    const auto [a, b, c, d] = valuesOf(uvs, mesh_.cornerUvs);
    // One of u and v may be much steeper than the other.
    return std::max(slideOf(a.x, b.x, c.x, d.x), slideOf(a.y, b.y, c.y, d.y));
  }

  [[nodiscard]] float slideOf(float a, float b, float c, float d) const {
    const float off = std::abs(a + (b - a) * place_.x + (c - b) * place_.y - d);
    const float slide = off / std::sqrt(std::max((b - a) * (b - a) * perLength_.x, (c - b) * (c - b) * perLength_.y));
    return off == 0 ? 0 : slide < kUnfit ? slide : kUnfit;
  }

  const Mesh& mesh_;
  std::array<int, 4> corners_;
  std::array<int, 2> twins_;
  Vec2f perLength_;  ///< Of ab and bc, squared.
  Vec2f place_;      ///< Of d, from a, in steps of ab and bc.
  float height_, width_, shear_, twist_;
};

struct Partner {
  int face = 0;
  int fourth = 0;  ///< Its corner that the first lacks.
  float error = kUnfit, kink = kUnfit, shear = kUnfit;
};

/// For each triangle and each end of its shortest edge, the later triangle across the edge from there to its tip.
std::vector<std::array<Partner, 2>> findPartners(const Mesh& mesh, std::span<const Face> faces,
                                                 const ParallelFor& parallelFor) {
  constexpr size_t kMostAtAVertex = 32;
  // Together, since each is otherwise two misses of the cache away. Other faces have none.
  std::vector<Imath::V3i> triangles(faces.size());
  parallelFor(int(faces.size()), [&](int begin, int end) {
    for (int face = begin; face < end; ++face) {
      for (int corner = 0; corner < 3; ++corner) {
        triangles[face][corner] = isTriangle(faces[face]) ? mesh.cornerVertices[faces[face].corners[corner]] : -1;
      }
    }
  });
  const auto vertexOf = [&](int face, int corner) { return triangles[face][corner]; };
  const Groups byTip(mesh.rest.positions.size(), [&](const auto& add) {
    for (int face = 0; face < int(faces.size()); ++face) {
      if (vertexOf(face, 2) >= 0) add(vertexOf(face, 2), face);
    }
  });
  std::vector<std::array<Partner, 2>> partners(faces.size());
  // Returns whether a triangle with that tip is the neighbour, and has the edge's start at its corner `atA`.
  const auto tryThoseAt = [&](int tip, int face, int end, int atA) {
    const std::span<const int> others = byTip[tip];
    for (const int other : others.first(std::min(others.size(), kMostAtAVertex))) {
      if (vertexOf(other, atA) != vertexOf(face, end) || vertexOf(other, cornerAtC(end, atA)) != vertexOf(face, 2)) {
        continue;
      }
      if (other <= face) return true;
      if (mesh.subsetOf(faces[other].polygon) != mesh.subsetOf(faces[face].polygon)) continue;
      const Join join = joinOf(faces[face], end, faces[other], atA);
      const QuadFit fit(mesh, join);
      const float error = fit.error();
      partners[face][end] = {other, join.corners[3], error, error / fit.width(), fit.shear()};
      return true;
    }
    return false;
  };
  parallelFor(int(faces.size()), [&](int firstFace, int endFace) {
    for (int face = firstFace; face < endFace; ++face) {
      for (int end = 0; end < 2 && isTriangle(faces[face]); ++end) {
        // Most lie tip to tail. Where two edges are about as short, they may share their tip instead.
        if (!tryThoseAt(vertexOf(face, end), face, end, 2)) tryThoseAt(vertexOf(face, 2), face, end, 1 - end);
      }
    }
  });
  return partners;
}

}  // namespace

TrianglePairs::TrianglePairs(const Mesh& mesh, std::span<const Face> faces, const ParallelFor& parallelFor) {
  // Such a mesh is a scan, whose triangles are too small and uneven to repay the search.
  constexpr size_t kMostWithoutUvs = 1'000'000;
  if (mesh.uvs.empty() && faces.size() > kMostWithoutUvs) return;
  const std::vector<std::array<Partner, 2>> partners = findPartners(mesh, faces, parallelFor);
  ofFace_.assign(faces.size(), kNone);
  // The best pairs are made first: those that can be diced together at any size, and are nearly rectangles.
  constexpr float kSlightKink = 1.0F / 30, kSlightShear = 1.3F;
  for (const auto& [mostKink, mostShear] :
       {std::pair(kSlightKink, kSlightShear), {kSlightKink, kUnfit}, {kUnfit, kUnfit}}) {
    const auto errorOf = [&, most = Vec2f(mostKink, mostShear)](const Partner& partner) {
      return partner.kink < most.x && partner.shear < most.y && ofFace_[partner.face] == kNone ? partner.error : kUnfit;
    };
    for (int face = 0; face < int(faces.size()); ++face) {
      if (ofFace_[face] != kNone) continue;
      const int end = int(errorOf(partners[face][1]) < errorOf(partners[face][0]));
      const Partner& partner = partners[face][end];
      if (errorOf(partner) == kUnfit) continue;
      ofFace_[face] = ofFace_[partner.face] = int(pairs_.size());
      const auto [a, b, tip, unused] = faces[face].corners;
      const std::array corners =
          end == 0 ? std::array{a, b, tip, partner.fourth} : std::array{b, partner.fourth, tip, a};
      pairs_.push_back({{faces[face].polygon, corners}, face, partner.error, partner.kink});
    }
  }
}

}  // namespace olema
