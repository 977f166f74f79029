#include "app/model/gltf/gltf_value.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/file/text.h"

namespace olema {

GltfValue GltfValue::operator[](const std::string& name) const {
  if (json_ != nullptr && !json_->is_object()) fail("expected an object, in { }");
  const bool isGiven = json_ != nullptr && json_->contains(name) && !json_->at(name).is_null();
  // Every extension's name says that it is one.
  const std::string key = name == "extensions" ? key_ : key_.empty() ? name : key_ + "." + name;
  return {isGiven ? &json_->at(name) : nullptr, *file_, key};
}

std::vector<std::string> GltfValue::names() const {
  if (json_ == nullptr || !json_->is_object()) return {};
  std::vector<std::string> all;
  for (const auto& member : json_->items()) all.push_back(member.key());
  return all;
}

size_t GltfValue::size() const {
  if (json_ != nullptr && !json_->is_array()) fail("expected a list, in [ ]");
  return json_ != nullptr ? json_->size() : 0;
}

GltfValue GltfValue::item(size_t index) const {
  return {index < size() ? &json_->at(index) : nullptr, *file_, fmt::format("{}[{}]", key_, index)};
}

int GltfValue::index(size_t count) const {
  if (json_ == nullptr || !json_->is_number_integer()) fail("expected an index");
  const auto value = json_->get<int64_t>();
  if (value < 0 || size_t(value) >= count) {
    fail(fmt::format("the index {} is out of range; there are {}, counted from 0", value, count));
  }
  return int(value);
}

size_t GltfValue::count(size_t fallback) const {
  const double value = number(double(fallback));
  if (value < 0 || value > 0x1p32 || value != std::floor(value)) fail("expected a whole number, from 0 to 2^32");
  return size_t(value);
}

double GltfValue::number(double fallback) const {
  if (json_ == nullptr) return fallback;
  if (!json_->is_number()) fail("expected a number");
  // The largest float is a common way to write "endless".
  return std::clamp(json_->get<double>(), -kLargestNumber, kLargestNumber);
}

std::vector<double> GltfValue::numbers(std::vector<double> fallback) const {
  if (json_ == nullptr) return fallback;
  if (size() != fallback.size()) fail(fmt::format("expected {} numbers, not {}", fallback.size(), size()));
  for (size_t i = 0; i < fallback.size(); ++i) fallback[i] = item(i).number(0);
  return fallback;
}

std::string GltfValue::text(const std::string& fallback) const {
  if (json_ != nullptr && !json_->is_string()) fail("expected text");
  return json_ != nullptr ? json_->get<std::string>() : fallback;
}

bool GltfValue::boolean(bool fallback) const {
  if (json_ != nullptr && !json_->is_boolean()) fail("expected true or false");
  return json_ != nullptr ? json_->get<bool>() : fallback;
}

float GltfValue::fraction(double fallback) const { return float(std::clamp(number(fallback), 0.0, 1.0)); }

float GltfValue::amount(double fallback) const { return float(std::max(number(fallback), 0.0)); }

Vec3f GltfValue::color(double fallback, double most) const {
  Vec3f color;
  const std::vector<double> given = numbers({fallback, fallback, fallback});
  for (int i = 0; i < 3; ++i) color[i] = float(std::clamp(given[i], 0.0, most));
  return color;
}

}  // namespace olema
