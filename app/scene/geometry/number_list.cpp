#include "app/scene/geometry/number_list.h"

#include <fmt/format.h>

#include "app/scene/animated_matrix.h"
#include "app/scene/geometry/npy_reader.h"

namespace olema {
namespace {

/// Lists of lists of rows count as one list, as an array's leading axes do.
void addRows(Field field, const RowForm& form, std::vector<double>& numbers) {
  const auto holdsLists = [](Field list) { return list.isList() && !list.items().empty() && list.items()[0].isList(); };
  const bool isMatrix = form.width == RowForm::kMatrix;
  const bool holdsRows =
      form.width == 1 ? field.isList() : holdsLists(field) && (!isMatrix || holdsLists(field.items()[0]));
  if (numbers.size() > kMostTextBytes) field.fail("what it repeats makes the list too long; give it as a .npy file");
  if (holdsRows) {
    for (const Field item : field.items()) addRows(item, form, numbers);
  } else if (isMatrix) {
    const Mat4d matrix = readAffine(field).transposed();
    numbers.insert(numbers.end(), matrix.getValue(), matrix.getValue() + RowForm::kMatrix);
  } else if (form.width == 1) {
    numbers.push_back(field.number(form.range));
  } else {
    for (const Field number : field.items(form.width, form.wanted)) numbers.push_back(number.number(form.range));
  }
}

bool fits(const std::vector<size_t>& shape, const RowForm& form) {
  if (form.width == 1) return true;
  if (form.width == RowForm::kThreeOrMore) return shape.size() == 2 && shape[1] >= 3;
  if (form.width == RowForm::kMatrix) return shape.size() >= 2 && shape.back() == 4 && shape.end()[-2] == 4;
  return !shape.empty() && shape.back() == form.width;
}

}  // namespace

NumberList::NumberList(Field field, const RowForm& form, const InputPath& scenePath)
    : form_(form), location_(field.node()->location()) {
  if (namesFile(field)) {
    // NOLINTNEXTLINE(modernize-make-shared): it cannot make an aggregate that does not move
    file_.reset(new File{scenePath.neighbour(field.text())});
  } else if (field.isArray()) {
    rows_ = std::make_shared<NumberRows>(checked(*field.node()->array));
  } else {
    NumberRows written{{}, form.width};
    addRows(field, form, written.numbers);
    if (written.numbers.empty()) field.failExpecting(form.wanted);
    rows_ = std::make_shared<NumberRows>(std::move(written));
  }
}

std::shared_ptr<const NumberRows> NumberList::rows() const {
  if (!file_) return rows_;
  const FileBytes file(file_->path, location_);
  std::ignore = file_->hash.get([&] { return Hash::of(file.bytes()); });
  return std::make_shared<NumberRows>(checked(parseNpy(file.bytes(), file_->path.name())));
}

NumberRows NumberList::checked(NumberArray array) const {
  auto [shape, numbers, areBytes, hash] = std::move(array);
  if (numbers.empty() || !fits(shape, form_)) {
    fail(fmt::format("expected {}, not an array of shape ({})", form_.wanted, fmt::join(shape, ", ")));
  }
  const size_t width = form_.width == RowForm::kThreeOrMore ? shape[1] : form_.width;
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (const auto wanted = form_.range.whyNot(numbers[i])) {
      fail(fmt::format("row {} holds {}, which must be {}", i / width, numbers[i], *wanted));
    }
    if (form_.width == RowForm::kMatrix && i % width >= 12 && std::abs(numbers[i] - double(i % width == 15)) > 1e-5) {
      fail(fmt::format("the last row of matrix {} must be [0, 0, 0, 1]; it may need transposing", i / width));
    }
  }
  return {std::move(numbers), width, areBytes};
}

void NumberList::addAssetTo(Assets& assets) const {
  if (!file_) return;
  assets.push_back({file_->path, file_->hash.get([&] { return Hash::of(FileBytes(file_->path, location_).bytes()); })});
}

void NumberList::fail(const std::string& message) const {
  throw InputError(location_, file_ ? file_->path.fileName() + ": " + message : message);
}

}  // namespace olema
