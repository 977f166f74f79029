#include "tessellate/surface/topology.h"

#include "tessellate/surface/attributes.h"

namespace olema {

Topology::Topology(const Mesh& mesh, std::vector<Face> faces, const ParallelFor& parallelFor)
    : mesh_(mesh), faces_(std::move(faces)), tree_(mesh, faces_, parallelFor), blockSeams_(tree_.blockCount()) {
  const auto note = [&](float sharpness) {
    if (sharpness >= 1 && sharpness < kMaxDetail) roundingDetails_ |= 2U << int(sharpness);
  };
  for (const SubdivisionTags::Crease& crease : mesh.tags.creases) note(crease.sharpness);
  for (const SubdivisionTags::Corner& corner : mesh.tags.corners) note(corner.sharpness);
}

const Seams& Topology::seams(int face) const {
  const int index = tree_.blockOf(face);
  const FaceTree::Node& faces = block(index);
  return blockSeams_[index].get([&] {
    const SeamFinder& finder = seamFinder_.get([&] { return SeamFinder(mesh_, faces_); });
    std::vector<Seams> all;
    all.reserve(faces.end - faces.begin);
    for (int i = faces.begin; i < faces.end; ++i) all.push_back(finder.seamsOf(i));
    return all;
  })[face - faces.begin];
}

float Topology::longestEdge(int block) const {
  return longestEdges_.get([&] {
    std::vector<float> longest(tree_.blockCount());
    const auto position = [&](int corner) { return mesh_.rest.positions[mesh_.cornerVertices[corner]]; };
    for (int i = 0; i < faceCount(); ++i) {
      float& ofBlock = longest[tree_.blockOf(i)];
      for (const auto [from, to] : kSideEnds) {
        const int start = faces_[i].corners[from], end = faces_[i].corners[to];
        if (end != Face::kCentre) ofBlock = std::max(ofBlock, (position(end) - position(start)).length());
      }
    }
    return longest;
  })[block];
}

float Topology::widthAround(int vertex) const {
  return widths_.get([&] {
    std::vector<float> widths(mesh_.rest.positions.size());
    for (const Face& each : faces_) {
      const auto at = [&](int corner) { return mesh_.rest.positions[mesh_.cornerVertices[each.corners[corner]]]; };
      const Vec3f a = at(0), b = at(1), c = at(2), d = at(3);
      const float longest =
          std::sqrt(std::max({(b - a).length2(), (c - b).length2(), (d - c).length2(), (a - d).length2()}));
      const float doubleArea = lengthOf((c - a).cross(d - b));
      const float width = doubleArea / (longest * (each.corners[2] == each.corners[3] ? 1.0F : 2.0F) + 1e-37F);
      for (const int corner : each.corners) {
        float& around = widths[mesh_.cornerVertices[corner]];
        around = width >= 0 ? std::max(around, width) : std::numeric_limits<float>::max();
      }
    }
    return widths;
  })[vertex];
}

float Topology::warp() const {
  return warp_.get([&] {
    float most = 0;
    for (const Face& each : faces_) {
      if (each.corners[3] == each.corners[2]) continue;
      const auto [a, b, c, d] = restPositionsOf(mesh_, each);
      most = std::max(most, std::abs(unit((c - a).cross(d - b)).dot(a - b + c - d)) / 4);
    }
    return most;
  });
}

float Topology::twist() const {
  constexpr int kSampled = 64;
  float most = 0;
  for (int i = 0; i < faceCount(); i += faceCount() / kSampled + 1) {
    if (faces_[i].corners[2] == faces_[i].corners[3]) continue;
    const auto [a, b, c, d] = restPositionsOf(mesh_, faces_[i]);
    most = std::max(most, (a - b + c - d).length() / std::max({(c - a).length(), (d - b).length(), 1e-30F}));
  }
  return most;
}

const AttributeBoxes& Topology::attributeBounds() const {
  return attributeBounds_.get([&] { return boundAttributes(mesh_); });
}

}  // namespace olema
