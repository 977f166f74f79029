// An object's `curves` and `points`.
#include "app/model/loose_geometry.h"
#include "app/scene/geometry/listed_model.h"

namespace olema {
namespace {

class ListedCurves : public ListedModel {
 public:
  ListedCurves(Field field, const InputPath& scenePath) : ListedModel(scenePath) {
    if (!field.isMap()) field.failExpecting("{points, counts, widths}");
    field.allowKeys({"points", "counts", "widths", "colors", "root_uvs", "basis"});
    constexpr std::array kBases{Primitive::kCatmullRomCurves, Primitive::kBsplineCurves, Primitive::kLinearCurves};
    mesh_->primitive = kBases[field["basis"].choice({"catmull_rom", "bspline", "linear"}, size_t{0})];
    readPositions(field.required("points"));
    if (!field["counts"] && vertexCount() < 2) field["points"].fail("a curve needs two points or more");
    const std::vector<int> starts =
        field["counts"] ? readStarts(field["counts"], 2, vertexCount(), "points") : std::vector{0, int(vertexCount())};
    mesh_->uvs.reserve(2 * vertexCount());
    for (size_t curve = 0; curve + 1 < starts.size(); ++curve) addCurve(starts[curve], starts[curve + 1] - 1);
    if (const Field uvs = field["root_uvs"]) readRootUvs(uvs, starts);
    readColors(field["colors"]);
    field["widths"] ? readRadii(field["widths"], 0.5F) : guessRadii(*mesh_);
  }

 private:
  void readRootUvs(Field field, const std::vector<int>& starts) {
    const auto rows = read(field, {2, kAnyNumber, "a list of pairs"}, starts.size() - 1, "curves");
    for (size_t curve = 0; curve < rows->size(); ++curve) {
      const Vec2d uv(rows->numbers[2 * curve], rows->numbers[2 * curve + 1]);
      mesh_->secondUvs.resize(size_t{2} * starts[curve + 1], Vec2f(uv));
    }
  }

  void addCurve(int first, int last) {
    for (int point = first; point <= last; ++point) {
      const float along = float(point - first) / float(last - first);
      mesh_->uvs.insert(mesh_->uvs.end(), {{0, along}, {1, along}});
      if (point == last) break;
      addLooseFace(point, point + 1, *mesh_);
      mesh_->cornerUvs.insert(mesh_->cornerUvs.end(), {2 * point, 2 * point + 2, 2 * point + 3, 2 * point + 1});
    }
  }
};

class ListedPoints : public ListedModel {
 public:
  ListedPoints(Field field, const InputPath& scenePath) : ListedModel(scenePath) {
    if (!field.isMap()) field.failExpecting("{positions, radii}");
    field.allowKeys({"positions", "radii", "colors"});
    readPositions(field.required("positions"));
    makePointCloud(*mesh_);
    readColors(field["colors"]);
    field["radii"] ? readRadii(field["radii"], 1) : guessRadii(*mesh_);
  }
};

}  // namespace

std::unique_ptr<Model> readCurves(Field curves, const InputPath& scenePath) {
  return std::make_unique<ListedCurves>(curves, scenePath);
}

std::unique_ptr<Model> readPoints(Field points, const InputPath& scenePath) {
  return std::make_unique<ListedPoints>(points, scenePath);
}

}  // namespace olema
