// A glTF file as tinygltf reads it, with the checks that tinygltf leaves out.
#pragma once

#include <tiny_gltf.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/file/hash.h"
#include "app/file/input_file.h"
#include "app/model/gltf/gltf_value.h"
#include "app/model/model.h"
#include "core/math.h"

namespace olema {

/// Errors name the file and a `key` into its JSON, such as `nodes[3]`.
class GltfDocument {
 public:
  /// Reads `.gltf` or `.glb`, and its buffers but not the files of its images. Checks its limits, and decompresses it.
  GltfDocument(const InputPath& path, const SourceLocation& askedAt, const Warn& warn);

  [[nodiscard]] const InputPath& path() const { return path_; }
  /// Geometry, nodes, cameras and animation.
  [[nodiscard]] const tinygltf::Model& json() const { return json_; }
  /// For the rest.
  [[nodiscard]] GltfValue root() const { return {tree_.get(), name_, ""}; }
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  [[nodiscard]] Hash hash() const { return Hash::of(hashes_); }

  [[nodiscard]] SourceLocation location(const std::string& key) const { return {path_.name(), 0, 0, key}; }
  [[noreturn]] void fail(const std::string& key, const std::string& message) const {
    throw InputError(location(key), message);
  }

  /// `key` holds an index of one of `count` things.
  void checkIndex(int64_t index, size_t count, const std::string& key) const;
  template <class Item>
  [[nodiscard]] const Item& item(const std::vector<Item>& items, int index, const std::string& key) const {
    checkIndex(index, items.size(), key);
    return items[index];
  }

  /// `given`, which must be as long as `fallback` and of usable size, or `fallback` if it is empty.
  [[nodiscard]] std::vector<double> numbers(const std::vector<double>& given, std::vector<double> fallback,
                                            const std::string& key) const;

  /// Those of the buffer view that the object at `key` names.
  [[nodiscard]] std::span<const unsigned char> bytesOf(int view, const std::string& key) const;

  /// An accessor's elements, each of `width` numbers, as its `normalized` and `sparse` say. `Number` is float, whose
  /// values are checked for size, or uint32_t, which takes only unsigned integers.
  template <class Number>
  [[nodiscard]] std::vector<Number> read(int accessor, size_t width, const std::string& key) const;

 private:
  void parseWithTinyGltf();
  void readBuffers(std::string_view binaryChunk);

  /// Where numbers lie in a buffer.
  struct Layout {
    int view;
    size_t offset, count, width;
    int componentType;
  };
  template <class Number>
  [[nodiscard]] std::vector<Number> readView(const Layout& layout, const std::string& key) const;

  InputPath path_;
  std::string name_;
  std::shared_ptr<nlohmann::json> tree_;
  tinygltf::Model json_;
  std::vector<std::filesystem::path> files_;
  std::vector<Hash> hashes_;
};

/// Such as `nodes[3]`.
inline std::string gltfKey(const std::string& array, size_t index) { return array + "[" + std::to_string(index) + "]"; }

}  // namespace olema
