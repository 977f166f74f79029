#include "app/scene/geometry/listed_model.h"

#include <fmt/core.h>

#include <numeric>

#include "app/model/formula.h"
#include "app/model/local_origin.h"

namespace olema {
namespace {

/// Corners are counted in an int, and a point has four.
constexpr size_t kMostVertices = 100'000'000;

Vec3d originOf(std::span<const double> coordinates) {
  Imath::Box3d box;
  for (size_t i = 0; i < coordinates.size(); i += 3) {
    box.extendBy({coordinates[i], coordinates[i + 1], coordinates[i + 2]});
  }
  return localOriginOf(box);
}

std::vector<Vec3f> vectorsOf(std::span<const double> numbers, const Vec3d& origin = Vec3d(0)) {
  std::vector<Vec3f> vectors(numbers.size() / 3);
  for (size_t i = 0; i < vectors.size(); ++i) {
    vectors[i] = Vec3d(numbers[3 * i], numbers[3 * i + 1], numbers[3 * i + 2]) - origin;
  }
  return vectors;
}

std::vector<float> radiiOf(std::span<const double> numbers, float scale) {
  std::vector<float> radii(numbers.size());
  std::ranges::transform(numbers, radii.begin(), [&](double number) { return float(number) * scale; });
  return radii;
}

void checkCount(const NumberList& list, size_t given, size_t count, const char* what, bool oneServes) {
  if (given == count || (oneServes && given == 1)) return;
  list.fail(fmt::format("expected one {}for each of the {} {}, not {}", oneServes ? "for all, or one " : "", count,
                        what, given));
}

}  // namespace

void ListedModel::readPositions(Field field) {
  constexpr RowForm kForm{3, kAnyNumber,
                          "a list of points, such as [[0, 0, 0], [1, 0, 0], [0, 1, 0]], or an array of shape (n, 3)"};
  const auto rows = positions_.emplace(field, kForm, scenePath_).takeFirst();
  if (rows->size() > kMostVertices) field.fail(fmt::format("there may be up to {} points", kMostVertices));
  origin_ = originOf(rows->numbers);
  mesh_->rest.positions = vectorsOf(rows->numbers, origin_);
  if (positions_->isKeyed()) return;
  positions_->front().addAssetTo(unkeyed_);
  positions_.reset();
}

void ListedModel::readNormals(Field field, size_t count, const char* what) {
  const auto rows = normals_.emplace(field, RowForm{3, kAnyNumber, "a list of vectors"}, scenePath_).takeFirst();
  checkCount(normals_->front(), rows->size(), count, what, false);
  mesh_->rest.normals = vectorsOf(rows->numbers);
}

void ListedModel::readRadii(Field field, float scale) {
  const auto rows = radii_.emplace(field, RowForm{1, kNotNegative, "a number, or a list"}, scenePath_).takeFirst();
  checkCount(radii_->front(), rows->size(), vertexCount(), "points", true);
  radiusScale_ = scale;
  mesh_->rest.radii = radiiOf(rows->numbers, scale);
}

void ListedModel::readColors(Field field) {
  if (!field) return;
  if (field.isScalar() && !NumberList::isBulk(field)) {
    return mesh_->colors.assign(vertexCount(), Vec3f(field.filledVector(kNotNegative)));
  }
  const NumberList list(field, {3, kNotNegative, "a colour, or a list of them"}, scenePath_);
  const auto rows = list.rows();
  mesh_->colors = vectorsOf(rows->numbers);
  if (rows->wereBytes) {
    for (auto& color : mesh_->colors) {
      for (int i = 0; i < 3; ++i) color[i] = float(srgbToLinear(double(color[i]) / 255));
    }
  }
  checkCount(list, mesh_->colors.size(), vertexCount(), "points", true);
  mesh_->colors.resize(vertexCount(), Vec3f(mesh_->colors.front()));
  list.addAssetTo(unkeyed_);
}

std::shared_ptr<const NumberRows> ListedModel::read(Field field, const RowForm& form, size_t count, const char* what) {
  const NumberList list(field, form, scenePath_);
  std::shared_ptr<const NumberRows> rows = list.rows();
  if (count > 0) checkCount(list, rows->size(), count, what, false);
  list.addAssetTo(unkeyed_);
  return rows;
}

std::vector<int> ListedModel::readIntegers(Field field, const RowForm& form, size_t* width) {
  const auto rows = read(field, form);
  if (width != nullptr) *width = rows->width;
  std::vector<int> integers(rows->numbers.begin(), rows->numbers.end());
  const auto wrong = std::ranges::mismatch(rows->numbers, integers).in1;
  if (wrong == rows->numbers.end()) return integers;
  field.fail(fmt::format("row {} holds {}, which must be a whole number",
                         size_t(wrong - rows->numbers.begin()) / rows->width, *wrong));
}

std::vector<int> ListedModel::readStarts(Field field, int shortest, size_t total, const char* what) {
  std::vector<int> counts = readIntegers(field, {1, {double(shortest), kMostVertices}, "a whole number, or a list"});
  if (counts.size() == 1) {
    if (total % counts[0] != 0) {
      field.fail(fmt::format("the {} {} cannot be taken {} at a time", total, what, counts[0]));
    }
    counts.resize(total / counts[0], int(counts[0]));
  }
  const size_t sum = std::accumulate(counts.begin(), counts.end(), size_t{0});
  if (sum != total) field.fail(fmt::format("they add up to {}, and there are {} {}", sum, total, what));
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

void ListedModel::addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const {
  Changes changes(exposure);
  const auto keysOf = [&](const std::optional<KeyedList>& list) {
    auto keys = list && list->isKeyed() ? list->during(exposure) : nullptr;
    if (keys) keys->addTo(changes);
    return keys;
  };
  const auto positions = keysOf(positions_), normals = keysOf(normals_), radii = keysOf(radii_);
  const int frame = exposure.frame;
  instance.mesh = mesh_;
  instance.origin = positions ? originOf(numbersAt(*positions, frame, 0)) : origin_;
  if (!instance.material) instance.material = paintedMaterialOf(*mesh_);
  if (positions || normals || radii) {
    instance.pose = changes.motion(
        [=, mesh = mesh_, origin = instance.origin, scale = radiusScale_](double time) -> std::shared_ptr<const Pose> {
          return std::make_shared<Pose>(
              Pose{positions ? vectorsOf(numbersAt(*positions, frame, time), origin) : mesh->rest.positions,
                   normals ? vectorsOf(numbersAt(*normals, frame, time)) : mesh->rest.normals,
                   {},
                   radii ? radiiOf(numbersAt(*radii, frame, time), scale) : std::vector<float>()});
        });
  }
  if (positions && mesh_->isPoints()) {
    // Particles do not keep their neighbours, so a hierarchy that is sorted by their first places would cull nothing.
    const auto now = std::make_shared<Mesh>(*mesh_);
    now->rest.positions = instance.pose.at(0)->positions;
    instance.mesh = now;
  }
  objects.push_back(std::move(instance));
}

Assets ListedModel::assets(const Exposure& exposure) const {
  Assets all = unkeyed_;
  for (const auto* list : {&positions_, &normals_, &radii_}) {
    if (*list) (*list)->addAssetsTo(exposure, all);
  }
  return all;
}

std::vector<std::filesystem::path> ListedModel::files(const Exposure& exposure) const {
  std::vector<std::filesystem::path> paths;
  for (const Asset& asset : assets(exposure)) paths.push_back(asset.path.absolute());
  return paths;
}

Hash ListedModel::hash(const Exposure& exposure) const {
  std::vector<Hash> parts;
  for (const Asset& asset : assets(exposure)) parts.push_back(asset.hash.value_or(Hash()));
  return parts.empty() ? Hash() : Hash::of(parts);
}

}  // namespace olema
