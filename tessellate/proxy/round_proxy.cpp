#include "tessellate/proxy/round_proxy.h"

#include <map>
#include <numeric>

#include "tessellate/surface/facing/span.h"

namespace olema {
namespace {

/// Past this many, proxies are made coarser than the view asks, down to the fewest that each can have.
constexpr size_t kMostRoundTriangles = 2'000'000;

/// Fewer cover too little of the picture for their own shadows to cost much.
constexpr int kFewestInFuzz = 10'000;

/// Rings of vertices round an axis. A ball's first and last are its poles, and its simplest form is a tetrahedron.
struct Rings {
  [[nodiscard]] int vertexCount() const { return isBall ? sides * count + (sides == 3 ? 1 : 2) : sides * count; }
  [[nodiscard]] int triangleCount() const { return isBall ? 2 * vertexCount() - 4 : 2 * sides * (count - 1); }
  auto operator<=>(const Rings&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it

  bool isBall;
  int sides, count;
};

/// The triangles between rings, and the unit vectors to their vertices. A tube's lie in the XY plane.
struct RoundForm {
  explicit RoundForm(const Rings& rings) : isFine(rings.sides <= 4) {
    const auto [isBall, sides, count] = rings;
    for (int ring = 0; ring < count; ++ring) {
      const float z = !isBall ? 0 : sides == 3 ? -1.0F / 3 : -std::cos(kPi * float(ring + 1) / float(count + 1));
      for (int side = 0; side < sides; ++side) {
        const float angle = 2 * kPi * float(side) / float(sides), out = std::sqrt(1 - z * z);
        directions.emplace_back(out * std::cos(angle), out * std::sin(angle), z);
        const int own = ring * sides + side, next = ring * sides + (side + 1) % sides;
        if (ring > 0) triangles.insert(triangles.end(), {{own - sides, next - sides, next}, {own - sides, next, own}});
      }
    }
    scale = kPi / float(sides) / std::sin(kPi / float(sides));
    if (isBall) close(sides);
  }

  void close(int sides) {
    const int top = int(directions.size()), last = top - sides;
    directions.emplace_back(0, 0, 1);
    if (sides > 3) directions.emplace_back(0, 0, -1);
    for (int side = 0; side < sides; ++side) {
      triangles.emplace_back(last + side, last + (side + 1) % sides, top);
      if (sides > 3) triangles.emplace_back((side + 1) % sides, side, top + 1);
    }
    if (sides == 3) triangles.emplace_back(2, 1, 0);
    float area = 0;
    for (const Imath::V3i& each : triangles) {
      area += lengthOf((directions[each.y] - directions[each.x]).cross(directions[each.z] - directions[each.x])) / 2;
    }
    scale = std::sqrt(4 * kPi / area);
  }

  bool isFine;
  std::vector<Vec3f> directions;
  std::vector<Imath::V3i> triangles;
  float scale;  ///< A convex body's mean shadow is a quarter of its area, which this makes right.
};

class RoundProxyMaker {
 public:
  explicit RoundProxyMaker(const ProxyPlan& plan) : mesh_(plan.geometry->topology->mesh()) {
    for (const auto& pose : plan.poses) poses_.push_back(pose ? pose.get() : &mesh_.rest);
    choose(std::ldexp(1.0F, plan.level));
    const size_t fewest = faces_.size() * (mesh_.isCurves() ? 6 : 4);
    for (int level = plan.level;
         layOut(std::ldexp(1.0F, level)) > std::max(kMostRoundTriangles, fewest + fewest / 4);) {
      ++level;
    }
  }

  RayMesh make(const ParallelFor& parallelFor) {
    const size_t vertices = starts_.back().vertex;
    RayMesh proxy;
    proxy.diced = std::make_unique<Mesh>();
    Mesh& made = *proxy.diced;
    const auto isFine = [](const Start& start) { return start.form != nullptr && start.form->isFine; };
    proxy.isFuzz =
        mesh_.faceCount() >= kFewestInFuzz && 2 * std::ranges::count_if(starts_, isFine) > std::ssize(faces_);
    made.cornerUvs.resize(vertices);
    std::iota(made.cornerUvs.begin(), made.cornerUvs.end(), 0);
    if (!proxy.isFuzz) made.cornerNormals = made.cornerUvs;
    made.uvs.resize(vertices);
    made.secondUvs.resize(mesh_.secondUvs.empty() ? 0 : vertices);
    made.colors.resize(mesh_.colors.empty() ? 0 : vertices);
    made.alphas.resize(mesh_.alphas.empty() ? 0 : vertices);
    proxy.vertices.resize(starts_.back().triangle);
    std::vector<Pose> poses(poses_.size(),
                            {std::vector<Vec3f>(vertices), std::vector<Vec3f>(made.cornerNormals.size())});
    parallelFor(int(faces_.size()), [&](int begin, int end) {
      for (const Start& start : std::span(starts_).subspan(begin, end - begin)) {
        const auto [first, firstTriangle, form, face] = start;
        for (size_t i = 0; i < form->triangles.size(); ++i) {
          proxy.vertices[firstTriangle + i] = form->triangles[i] + Imath::V3i(int(first));
        }
        paint(start, made);
        for (size_t key = 0; key < poses.size(); ++key) place(start, *poses_[key], poses[key]);
      }
    });
    for (Pose& pose : poses) proxy.poses.push_back(std::make_shared<Pose>(std::move(pose)));
    proxy.corners = proxy.vertices;
    proxy.mesh = proxy.diced.get();
    proxy.gapPixels = 2;
    return proxy;
  }

 private:
  struct Start {
    size_t vertex = 0, triangle = 0;
    const RoundForm* form = nullptr;
    int face = 0;
  };

  [[nodiscard]] const Pose& middle() const { return *poses_[poses_.size() / 2]; }

  /// Of very many fine ones, one in a few is kept, with the area of them all (Cook and others, 2007).
  void choose(float pixelSize) {
    constexpr double kMostFaces = 200'000, kWidestPixels = 2, kThinCloud = 0.1;
    const double count = mesh_.faceCount();
    double widths = 0, squares = 0;
    Box3f box;
    for (int face = 0; face < mesh_.faceCount(); ++face) {
      const int vertex = mesh_.faceVertices(face)[0];
      const double width = 2 * mesh_.radiusIn(middle(), vertex);
      widths += width;
      squares += width * width;
      box.extendBy(middle().positions[vertex]);
    }
    const double room = kWidestPixels * pixelSize * count / widths;
    // Points that close a surface would leave holes in it.
    const double allowed = mesh_.isCurves() ? room : squares < kThinCloud * box.size().length2() / 3 ? room * room : 1;
    const int stride = allowed > 1 ? int(std::clamp(count / kMostFaces, 1.0, allowed)) : 1;
    for (int face = 0, strand = 0; face < mesh_.faceCount(); ++face) {
      strand += int(face > 0 && mesh_.faceVertices(face)[0] != mesh_.faceVertices(face - 1)[1]);
      if (strand % stride == 0) faces_.push_back(face);
    }
    widening_ = float(std::pow(count / double(faces_.size()), mesh_.isCurves() ? 1 : 0.5));
  }

  [[nodiscard]] Rings ringsOf(int face, float pixelSize) const {
    // A NaN gives the least.
    const auto rootOf = [&](float length, float most) {
      return length > 0 ? std::min(std::sqrt(length / pixelSize), most) : 0.0F;
    };
    if (!mesh_.isCurves()) {
      const int half = int(1.6F * rootOf(2 * mesh_.radiusIn(middle(), mesh_.faceVertices(face)[0]), 20));
      return half < 2 ? Rings{true, 3, 1} : Rings{true, 2 * half, half - 1};
    }
    const Span span(mesh_, middle(), face);
    return {false, std::max(int(2.5F * rootOf(2 * span.radius(), 13)), 3), 2 + int(rootOf(span.bend() / 4, 64))};
  }

  /// Returns the number of triangles.
  size_t layOut(float pixelSize) {
    starts_.assign(1, {});
    for (const int face : faces_) {
      const Rings rings = ringsOf(face, pixelSize);
      Start& start = starts_.back();
      start.face = face;
      start.form = &forms_.try_emplace(rings, rings).first->second;
      starts_.push_back({start.vertex + rings.vertexCount(), start.triangle + rings.triangleCount()});
    }
    return starts_.back().triangle;
  }

  /// Calls `visit(vertex, direction, t)`, where t says how far along its span the vertex's ring is.
  template <class Visit>
  void forEachVertex(const Start& start, Visit visit) const {
    const RoundForm& form = *start.form;
    const size_t count = form.directions.size(), sides = mesh_.isCurves() ? count - form.triangles.size() / 2 : count;
    const size_t steps = std::max<size_t>(count / sides - 1, 1);
    for (size_t i = 0; i < count; ++i) {
      const size_t ring = i / sides;
      visit(start.vertex + i, form.directions[i], float(ring) / float(steps));
    }
  }

  void paint(const Start& start, Mesh& made) const {
    const int face = start.face;
    const std::span<const int> ends = mesh_.faceVertices(face);
    const auto uvAt = [&](int corner) { return mesh_.uvs[mesh_.cornerUvs[4 * face + corner]]; };
    forEachVertex(start, [&](size_t vertex, const Vec3f& /*direction*/, float t) {
      const auto mixed = [&](const auto& values) { return values[ends[0]] * (1 - t) + values[ends[1]] * t; };
      made.uvs[vertex] =
          mesh_.uvs.empty() ? Vec2f(0.5F) : ((uvAt(0) + uvAt(3)) * (1 - t) + (uvAt(1) + uvAt(2)) * t) / 2;
      if (!made.secondUvs.empty()) made.secondUvs[vertex] = mesh_.secondUvs[mesh_.cornerUvs[size_t{4} * face]];
      if (!made.colors.empty()) made.colors[vertex] = mixed(mesh_.colors);
      if (!made.alphas.empty()) made.alphas[vertex] = mixed(mesh_.alphas);
    });
  }

  void place(const Start& start, const Pose& from, Pose& to) const {
    const int face = start.face;
    const float scale = start.form->scale * widening_;
    const auto put = [&](size_t vertex, const Vec3f& centre, const Vec3f& normal, float radius) {
      to.positions[vertex] = centre + normal * (radius * scale);
      if (!to.normals.empty()) to.normals[vertex] = normal;
    };
    if (!mesh_.isCurves()) {
      const int centre = mesh_.faceVertices(face)[0];
      return forEachVertex(start, [&](size_t vertex, const Vec3f& direction, float /*t*/) {
        put(vertex, from.positions[centre], direction, mesh_.radiusIn(from, centre));
      });
    }
    const Span span(mesh_, from, face);
    // One for all the poses, so that the tube does not twist between them.
    const Vec3f aside = tangentsOf(unit(Span(mesh_, middle(), face).slopeAt(0.5F)))[0];
    forEachVertex(start, [&](size_t vertex, const Vec3f& direction, float t) {
      const Vec3f along = unit(span.slopeAt(t)), y = unit(along.cross(aside));
      put(vertex, span.at(t), y.cross(along) * direction.x + y * direction.y,
          std::lerp(span.radii[0], span.radii[1], t));
    });
  }

  const Mesh& mesh_;
  std::vector<const Pose*> poses_;
  std::map<Rings, RoundForm> forms_;
  std::vector<int> faces_;
  float widening_ = 1;
  std::vector<Start> starts_;  ///< For each of those faces, and one more.
};

}  // namespace

RayMesh makeRoundProxy(const ProxyPlan& plan, const ParallelFor& parallelFor) {
  return RoundProxyMaker(plan).make(parallelFor);
}

}  // namespace olema
