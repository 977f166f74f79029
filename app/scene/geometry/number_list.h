// A long list of numbers in a scene: written out, given as an array, or in a .npy file.
#pragma once

#include "app/file/asset.h"
#include "app/scene/field.h"
#include "core/lazy.h"

namespace olema {

/// What a key wants. A row is a number, a vector or a matrix.
struct RowForm {
  static constexpr size_t kMatrix = 16, kThreeOrMore = 0;

  size_t width;
  Range range;
  const char* wanted;
};

/// Numbers that have been checked against a form.
struct NumberRows {
  [[nodiscard]] size_t size() const { return numbers.size() / width; }
  [[nodiscard]] Vec3d vector(size_t row) const {
    return {numbers[3 * row], numbers[3 * row + 1], numbers[3 * row + 2]};
  }

  std::vector<double> numbers;
  size_t width = 1;
  bool wereBytes = false;
};

/// It does not need its field once it is made. A file is read whenever its rows are asked for. Thread-safe.
class NumberList {
 public:
  /// One row by itself counts as a list of one.
  NumberList(Field field, const RowForm& form, const InputPath& scenePath);

  /// Whether it is anything but numbers that are written out, and so have their own lines for messages.
  static bool isBulk(Field field) { return field.isArray() || namesFile(field); }

  /// At least one.
  [[nodiscard]] std::shared_ptr<const NumberRows> rows() const;
  /// Adds its file, if it has one.
  void addAssetTo(Assets& assets) const;
  [[noreturn]] void fail(const std::string& message) const;

 private:
  struct File {
    InputPath path;
    Lazy<Hash> hash{};
  };

  static bool namesFile(Field field) { return field.isScalar() && lowerCase(field.text()).ends_with(".npy"); }
  [[nodiscard]] NumberRows checked(NumberArray array) const;

  RowForm form_;
  SourceLocation location_;
  std::shared_ptr<const NumberRows> rows_;
  std::shared_ptr<const File> file_;
};

}  // namespace olema
