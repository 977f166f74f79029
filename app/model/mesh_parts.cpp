#include "app/model/mesh_parts.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <unordered_map>

namespace olema {
namespace {

std::vector<int> sortedSet(std::vector<int> indices) {
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

int placeIn(const std::vector<int>& set, int index) { return int(std::ranges::lower_bound(set, index) - set.begin()); }

/// Numbers the indices afresh and returns what each was. Their order is kept, as it decides how an edge is diced.
std::vector<int> renumber(std::vector<int>& indices) {
  if (indices.empty()) return {};
  const auto [least, greatest] = std::ranges::minmax(indices);
  // A table of the whole range is quicker, unless a few indices lie far apart, as each part's may.
  if (size_t(greatest - least) > 64 * indices.size()) {
    std::vector<int> originals = sortedSet(indices);
    for (int& index : indices) index = placeIn(originals, index);
    return originals;
  }
  std::vector<int> numbers(greatest - least + 1), originals;
  for (const int index : indices) numbers[index - least] = 1;
  for (int i = 0; i < int(numbers.size()); ++i) {
    if (numbers[i] == 0) continue;
    numbers[i] = int(originals.size());
    originals.push_back(least + i);
  }
  for (int& index : indices) index = numbers[index - least];
  return originals;
}

template <class Value>
std::vector<Value> pick(const std::vector<Value>& values, const std::vector<int>& indices) {
  std::vector<Value> picked;
  if (values.empty()) return picked;
  picked.reserve(indices.size());
  for (const int index : indices) picked.push_back(values[index]);
  return picked;
}

MeshPart copyFaces(const Mesh& whole, const std::vector<int>& faces, Mesh& mesh) {
  std::vector<int> corners;
  for (const int face : faces) {
    for (int corner = whole.faceStarts[face]; corner < whole.faceStarts[face + 1]; ++corner) corners.push_back(corner);
    mesh.faceStarts.push_back(int(corners.size()));
  }
  mesh.cornerVertices = pick(whole.cornerVertices, corners);
  mesh.cornerNormals = pick(whole.cornerNormals, corners);
  mesh.cornerUvs = pick(whole.cornerUvs, corners);
  MeshPart part{nullptr, renumber(mesh.cornerVertices), renumber(mesh.cornerNormals)};
  const std::vector<int> uvs = renumber(mesh.cornerUvs);
  mesh.rest = part.shutterFractionOf(whole.rest);
  mesh.uvs = pick(whole.uvs, uvs);
  mesh.secondUvs = pick(whole.secondUvs, uvs);
  mesh.colors = pick(whole.colors, part.vertices);
  mesh.alphas = pick(whole.alphas, part.vertices);
  return part;
}

using TagsByVertex = std::unordered_multimap<int, int>;

std::vector<int> tagsAt(const std::vector<int>& vertices, const TagsByVertex& tags) {
  std::vector<int> found;
  for (const int vertex : vertices) {
    for (auto [tag, end] = tags.equal_range(vertex); tag != end; ++tag) found.push_back(tag->second);
  }
  return sortedSet(std::move(found));
}

class CageCutter {
 public:
  explicit CageCutter(const Mesh& whole)
      : whole_(whole),
        holes_(sortedSet(whole.tags.holes)),
        starts_(whole.rest.positions.size() + 1),
        faces_(whole.cornerVertices.size()) {
    for (const int vertex : whole.cornerVertices) ++starts_[vertex];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int face = 0; face < whole.faceCount(); ++face) {
      for (const int vertex : whole.faceVertices(face)) faces_[--starts_[vertex]] = face;
    }
    for (int i = 0; i < int(whole.tags.creases.size()); ++i) {
      creases_.insert({{whole.tags.creases[i].from, i}, {whole.tags.creases[i].to, i}});
    }
    for (int i = 0; i < int(whole.tags.corners.size()); ++i) corners_.emplace(whole.tags.corners[i].vertex, i);
  }

  /// `own` rise.
  MeshPart cut(const std::vector<int>& own, Mesh& mesh) const {
    std::vector<int> faces = own, surrounded;
    // Chaikin's rule makes an edge's sharpness depend on the edges beyond its far end.
    for (int ring = 0; ring < (whole_.tags.chaikinCreases ? 2 : 1); ++ring) {
      surrounded = verticesOf(faces);
      faces = facesAt(surrounded);
    }
    MeshPart part = copyFaces(whole_, faces, mesh);
    copyTags(surrounded, part.vertices, mesh.tags);
    for (int i = 0; i < int(faces.size()); ++i) {
      const bool isShown = std::ranges::binary_search(own, faces[i]) && !std::ranges::binary_search(holes_, faces[i]);
      if (!isShown) mesh.tags.holes.push_back(i);
    }
    return part;
  }

 private:
  [[nodiscard]] std::vector<int> verticesOf(const std::vector<int>& faces) const {
    std::vector<int> vertices;
    for (const int face : faces) std::ranges::copy(whole_.faceVertices(face), std::back_inserter(vertices));
    return renumber(vertices);
  }

  [[nodiscard]] std::vector<int> facesAt(const std::vector<int>& vertices) const {
    std::vector<int> faces;
    for (const int vertex : vertices) {
      faces.insert(faces.end(), faces_.begin() + starts_[vertex], faces_.begin() + starts_[vertex + 1]);
    }
    return renumber(faces);
  }

  /// Only the tags at `surrounded` vertices, all of whose faces the part has, can shape it.
  void copyTags(const std::vector<int>& surrounded, const std::vector<int>& vertices, SubdivisionTags& tags) const {
    for (const int crease : tagsAt(surrounded, creases_)) {
      const auto& [from, to, sharpness] = whole_.tags.creases[crease];
      tags.creases.push_back({placeIn(vertices, from), placeIn(vertices, to), sharpness});
    }
    for (const int corner : tagsAt(surrounded, corners_)) {
      const auto& [vertex, sharpness] = whole_.tags.corners[corner];
      tags.corners.push_back({placeIn(vertices, vertex), sharpness});
    }
    tags.boundary = whole_.tags.boundary;
    tags.chaikinCreases = whole_.tags.chaikinCreases;
  }

  const Mesh& whole_;
  std::vector<int> holes_;
  std::vector<int> starts_, faces_;  ///< Vertex v has the faces from starts_[v] up to starts_[v + 1].
  TagsByVertex creases_, corners_;
};

}  // namespace

Pose MeshPart::shutterFractionOf(const Pose& whole) const {
  return {pick(whole.positions, vertices), pick(whole.normals, normals)};
}

std::vector<MeshPart> cutIntoParts(const Mesh& mesh, const std::vector<std::vector<int>>& faceLists, bool subdivided) {
  std::optional<CageCutter> cutter;
  if (subdivided) cutter.emplace(mesh);
  std::vector<MeshPart> parts;
  for (const std::vector<int>& faces : faceLists) {
    auto own = std::make_shared<Mesh>();
    parts.push_back(cutter ? cutter->cut(faces, *own) : copyFaces(mesh, faces, *own));
    parts.back().mesh = std::move(own);
  }
  return parts;
}

}  // namespace olema
