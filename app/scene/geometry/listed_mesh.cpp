// An object's `mesh`, when it is a map.
#include <fmt/core.h>

#include <numeric>

#include "app/model/creases.h"
#include "app/scene/geometry/listed_model.h"

namespace olema {
namespace {

class ListedMesh : public ListedModel {
 public:
  ListedMesh(Field field, const InputPath& scenePath) : ListedModel(scenePath) {
    field.allowKeys({"vertices", "faces", "counts", "uvs", "corner_uvs", "normals", "corner_normals", "colors",
                     "face_materials", "creases"});
    field.allowEither("uvs", "corner_uvs");
    field.allowEither("normals", "corner_normals");
    readPositions(field.required("vertices"));
    readFaces(field.required("faces"), field["counts"]);
    readUvs(field["uvs"], field["corner_uvs"]);
    readVertexOrCornerNormals(field["normals"], field["corner_normals"]);
    readColors(field["colors"]);
    if (const Field subsets = field["face_materials"]) readSubsets(subsets);
    isCage_ = bool(field["creases"]);
    readCreases(field["creases"]);
  }

 private:
  [[nodiscard]] Range indices() const { return {0, double(vertexCount()) - 1}; }

  void readFaces(Field faces, Field counts) {
    std::vector<int>& corners = mesh_->cornerVertices;
    if (counts) {
      corners = readIntegers(faces, {1, indices(), "a list of vertex indices"});
      mesh_->faceStarts = readStarts(counts, 3, corners.size(), "indices in 'faces'");
    } else if (NumberList::isBulk(faces)) {
      size_t width = 0;
      corners = readIntegers(
          faces, {RowForm::kThreeOrMore, indices(), "an array of shape (n, 3), or with more corners"}, &width);
      for (size_t end = width; end <= corners.size(); end += width) mesh_->faceStarts.push_back(int(end));
    } else {
      if (faces.items().empty()) faces.failExpecting("a list of faces, such as [[0, 1, 2]]");
      for (const Field face : faces.items()) {
        if (!face.isList() || face.items().size() < 3) {
          face.failExpecting("three vertex indices or more, such as [0, 1, 2]");
        }
        for (const Field corner : face.items()) corners.push_back(int(corner.integer(indices())));
        mesh_->faceStarts.push_back(int(corners.size()));
      }
    }
  }

  void readUvs(Field ofVertices, Field ofCorners) {
    constexpr RowForm kForm{2, kAnyNumber, "a list of pairs, such as [[0, 0], [1, 0], [0, 1]]"};
    if (!ofVertices && !ofCorners) return;
    const std::vector<int>& corners = mesh_->cornerVertices;
    const auto rows = ofVertices ? read(ofVertices, kForm, vertexCount(), "vertices")
                                 : read(ofCorners, kForm, corners.size(), "corners of faces");
    const auto uvAt = [&](size_t row) { return Vec2f(Vec2d(rows->numbers[2 * row], rows->numbers[2 * row + 1])); };
    if (ofVertices) {
      for (size_t i = 0; i < rows->size(); ++i) mesh_->uvs.push_back(uvAt(i));
      mesh_->cornerUvs = corners;
      return;
    }
    // Subdivision takes any edge whose faces do not share their uvs for a seam.
    constexpr int kMostCompared = 16;
    std::vector<int> latestOfVertex(vertexCount(), -1), earlier;
    for (size_t corner = 0; corner < corners.size(); ++corner) {
      int& latest = latestOfVertex[corners[corner]];
      int found = latest;
      for (int tried = 1; found >= 0 && mesh_->uvs[found] != uvAt(corner); ++tried) {
        found = tried < kMostCompared ? earlier[found] : -1;
      }
      if (found < 0) {
        earlier.push_back(std::exchange(latest, found = int(mesh_->uvs.size())));
        mesh_->uvs.push_back(uvAt(corner));
      }
      mesh_->cornerUvs.push_back(found);
    }
  }

  void readVertexOrCornerNormals(Field ofVertices, Field ofCorners) {
    if (ofVertices) {
      readNormals(ofVertices, vertexCount(), "vertices");
      mesh_->cornerNormals = mesh_->cornerVertices;
    } else if (ofCorners) {
      readNormals(ofCorners, mesh_->cornerVertices.size(), "corners of faces");
      mesh_->cornerNormals.resize(mesh_->cornerVertices.size());
      std::iota(mesh_->cornerNormals.begin(), mesh_->cornerNormals.end(), 0);
    }
  }

  void readSubsets(Field field) {
    mesh_->faceSubsets = readIntegers(field, {1, {0, kMaxObjects}, "a list of whole numbers"});
    if (std::ssize(mesh_->faceSubsets) == mesh_->faceCount()) return;
    field.fail(
        fmt::format("expected one for each of the {} faces, not {}", mesh_->faceCount(), mesh_->faceSubsets.size()));
  }

  void readCreases(Field creases) {
    std::vector<SubdivisionTags::Crease>& all = mesh_->tags.creases;
    if (!NumberList::isBulk(creases)) {
      for (const Field crease : creases.items()) {
        const auto parts = crease.items(3, "[vertex, vertex, sharpness]");
        all.push_back({int(parts[0].integer(indices())), int(parts[1].integer(indices())),
                       clampSharpness(parts[2].number(kNotNegative))});
      }
      if (const auto stray = findStrayCrease(*mesh_)) creases.items()[stray->index].fail(stray->message);
      return;
    }
    const auto rows = read(creases, {3, kNotNegative, "an array of shape (n, 3): vertex, vertex, sharpness"});
    for (size_t row = 0; row < rows->size(); ++row) {
      const Vec3d crease = rows->vector(row);
      for (const double index : {crease.x, crease.y}) {
        if (index == std::floor(index) && index <= indices().high) continue;
        creases.fail(
            fmt::format("row {} holds {}, which must be a vertex's index, from 0 to {}", row, index, indices().high));
      }
      all.push_back({int(crease.x), int(crease.y), clampSharpness(crease.z)});
    }
    if (const auto stray = findStrayCrease(*mesh_)) {
      creases.fail(fmt::format("row {}: {}", stray->index, stray->message));
    }
  }
};

}  // namespace

std::unique_ptr<Model> readListedMesh(Field mesh, const InputPath& scenePath) {
  return std::make_unique<ListedMesh>(mesh, scenePath);
}

}  // namespace olema
