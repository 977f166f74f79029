// The header of a PLY file, and the numbers that follow it, whatever they stand for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/model/word_reader.h"

namespace olema {

struct PlyType {
  int bytes;
  bool isSigned, isFloat;
};

struct PlyProperty {
  std::string name;
  PlyType type;
  std::optional<PlyType> countType;  ///< For a list.
};

struct PlyElement {
  std::string name;
  size_t count;
  std::vector<PlyProperty> properties{};
};

/// Throws InputError, which names the file, and the line or the byte. The bytes must outlive it.
class PlyFile {
 public:
  PlyFile(std::string_view bytes, const std::string& fileName);

  /// Their counts are no more than the file can hold.
  [[nodiscard]] const std::vector<PlyElement>& elements() const { return elements_; }
  /// From MeshLab's `comment TextureFile`.
  [[nodiscard]] const std::vector<std::string>& textures() const { return textures_; }

  /// The next number of the body. It may be infinite or NaN.
  double read(const PlyType& type) { return isText_ ? words_.number() : readBinary(type); }
  /// The length of the list that comes next.
  size_t readCount(const PlyProperty& list);

  /// At the last number.
  [[noreturn]] void fail(const std::string& message) const;

 private:
  void readHeader();
  void readProperty();
  PlyType typeNamed(std::string_view name) const;
  double readBinary(const PlyType& type);

  std::string converted_;
  std::string_view bytes_, body_;
  WordReader words_;
  bool isText_ = true, isBigEndian_ = false;
  std::vector<PlyElement> elements_;
  std::vector<std::string> textures_;
};

}  // namespace olema
