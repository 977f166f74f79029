#include "app/scene/geometry/instances.h"

#include <fmt/core.h>

#include "app/model/model.h"
#include "app/scene/animated_matrix.h"

namespace olema {
namespace {

Mat4d matrixIn(std::span<const double> numbers, size_t index) {
  Mat4d matrix;
  for (int i = 0; i < 12; ++i) matrix[i % 4][i / 4] = numbers[index * RowForm::kMatrix + i];
  return matrix;
}

}  // namespace

Instances::Instances(Field field, const InputPath& scenePath)
    : list_(field, {RowForm::kMatrix, kAnyNumber, "matrices, in an array of shape (n, 4, 4)"}, scenePath),
      first_(list_.takeFirst()) {
  if (count() > kMaxObjects) {
    field.fail(fmt::format("a scene may have up to {} objects, counting instances", kMaxObjects));
  }
}

std::vector<Motion<Mat4d>> Instances::during(const Exposure& exposure) const {
  const std::shared_ptr<const Keys> keys = list_.isKeyed() ? list_.during(exposure) : nullptr;
  std::vector<Motion<Mat4d>> motions;
  motions.reserve(count());
  std::vector<Mat4d> path(keys ? keys->frames().size() : 1);
  for (size_t i = 0; i < count(); ++i) {
    for (size_t key = 0; key < path.size(); ++key) path[key] = matrixIn(keys ? keys->rowOf(key) : first_->numbers, i);
    if (!keys || std::ranges::count(path, path.front()) == std::ssize(path)) {
      motions.emplace_back(path.front());
      continue;
    }
    const AnimatedMatrix matrix(keys->frames(), path, keys->interpolation());
    Changes changes(exposure);
    matrix.addTo(changes);
    motions.push_back(changes.motion([matrix, frame = exposure.frame](double time) { return matrix.at(frame, time); }));
  }
  return motions;
}

}  // namespace olema
