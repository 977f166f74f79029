// Reading typed, checked values from a glTF file's JSON: the parts that tinygltf does not know, or misreads.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/math.h"

namespace olema {

/// A value, or the absence of one. Readers throw an InputError that names the file and the value's key. Those with a
/// fallback accept an absent value. The JSON and the file's name must outlive it.
class GltfValue {
 public:
  GltfValue(const nlohmann::json* json, const std::string& file, std::string key)
      : json_(json), file_(&file), key_(std::move(key)) {}

  explicit operator bool() const { return json_ != nullptr; }
  /// Such as `materials[3].normalTexture`.
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] SourceLocation location() const { return {*file_, 0, 0, key_}; }
  [[noreturn]] void fail(const std::string& message) const { throw InputError(location(), message); }

  GltfValue operator[](const std::string& name) const;
  [[nodiscard]] GltfValue extension(const std::string& name) const { return (*this)["extensions"][name]; }
  /// Of an object's members.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Of a list; 0 if it is absent.
  [[nodiscard]] size_t size() const;
  [[nodiscard]] GltfValue item(size_t index) const;
  /// The item of `list` that this is the index of.
  [[nodiscard]] GltfValue itemOf(const GltfValue& list) const { return list.item(index(list.size())); }

  /// Of one of `count` things.
  [[nodiscard]] int index(size_t count) const;
  /// A whole number, from 0 to 2 to the 32nd.
  [[nodiscard]] size_t count(size_t fallback) const;
  [[nodiscard]] double number(double fallback) const;
  /// As many as `fallback` has.
  [[nodiscard]] std::vector<double> numbers(std::vector<double> fallback) const;
  [[nodiscard]] std::string text(const std::string& fallback) const;
  [[nodiscard]] bool boolean(bool fallback) const;

  /// Exporters round, so these are held to their range: from 0 to 1, or from 0 up.
  [[nodiscard]] float fraction(double fallback) const;
  [[nodiscard]] float amount(double fallback) const;
  [[nodiscard]] Vec3f color(double fallback, double most = 1) const;

 private:
  const nlohmann::json* json_;
  const std::string* file_;
  std::string key_;
};

}  // namespace olema
