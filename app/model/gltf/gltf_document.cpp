#include "app/model/gltf/gltf_document.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <nlohmann/json.hpp>

#include "app/file/text.h"
#include "app/model/gltf/gltf_compression.h"
#include "app/model/gltf/gltf_container.h"
#include "app/model/gltf/gltf_extensions.h"
#include "app/model/gltf/gltf_limits.h"

namespace olema {
namespace {

bool isUnsigned(int componentType) {
  return componentType == TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE ||
         componentType == TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT ||
         componentType == TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
}

/// Calls `use` with a value of the C++ type that a `componentType` means. False if it means none.
template <class Use>
bool withComponentType(int componentType, Use use) {
  const auto tryAs = [&](auto stored, int type) {
    if (type == componentType) use(stored);
    return type == componentType;
  };
  return tryAs(int8_t(), TINYGLTF_COMPONENT_TYPE_BYTE) || tryAs(uint8_t(), TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE) ||
         tryAs(int16_t(), TINYGLTF_COMPONENT_TYPE_SHORT) || tryAs(uint16_t(), TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT) ||
         tryAs(uint32_t(), TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT) || tryAs(float(), TINYGLTF_COMPONENT_TYPE_FLOAT);
}

void normalize(std::vector<float>& numbers, int componentType) {
  withComponentType(componentType, [&]<class Stored>(Stored) {
    if constexpr (std::is_integral_v<Stored>) {
      for (float& number : numbers) number = std::max(number / float(std::numeric_limits<Stored>::max()), -1.0F);
    }
  });
}

std::string onOneLine(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return std::string(firstCharacters(text, std::min<size_t>(text.find_last_not_of(' ') + 1, 400)));
}

}  // namespace

GltfDocument::GltfDocument(const InputPath& path, const SourceLocation& askedAt, const Warn& warn)
    : path_(path), name_(path.name()), tree_(std::make_shared<nlohmann::json>()) {
  const FileBytes file(path, askedAt);
  files_.push_back(path.absolute());
  hashes_.push_back(Hash::of(file.bytes()));
  const std::string_view binaryChunk = parseGltfContainer(file.bytes(), name_, *tree_);
  checkGltfSupport(root(), warn);
  parseWithTinyGltf();
  readBuffers(binaryChunk);
  checkGltfLimits(*this);
  decompressMeshopt(*this, json_);
  decompressDraco(*this, json_);
}

void GltfDocument::parseWithTinyGltf() {
  nlohmann::json known{{"asset", {{"version", "2.0"}}}};
  for (const char* key :
       {"accessors", "animations", "bufferViews", "cameras", "meshes", "nodes", "scene", "scenes", "skins"}) {
    if (tree_->contains(key)) known[key] = tree_->at(key);
  }
  // It refuses indices that have no buffer view, as Draco's have not.
  const GltfValue meshes = root()["meshes"];
  for (size_t mesh = 0; mesh < meshes.size(); ++mesh) {
    const GltfValue primitives = meshes.item(mesh)["primitives"];
    for (size_t i = 0; i < primitives.size(); ++i) {
      // It would drop one without attributes, and so renumber the rest.
      if (!primitives.item(i)["attributes"]) primitives.item(i).fail("it has no attributes");
      if (primitives.item(i).extension(kDracoExtension)) known["meshes"][mesh]["primitives"][i].erase("indices");
    }
  }
  const std::string text = known.dump();
  std::string error, warning;
  try {
    if (tinygltf::TinyGLTF().LoadASCIIFromString(&json_, &error, &warning, text.data(), text.size(), "")) return;
  } catch (const std::logic_error& thrown) {
    error = thrown.what();
  }
  fail("", "this is not valid glTF: " + onOneLine(error));
}

void GltfDocument::readBuffers(std::string_view binaryChunk) {
  const GltfValue buffers = root()["buffers"];
  json_.buffers.resize(buffers.size());
  size_t total = 0;
  for (size_t i = 0; i < buffers.size(); ++i) {
    const GltfValue buffer = buffers.item(i), uri = buffer["uri"];
    std::vector<unsigned char>& bytes = json_.buffers[i].data;
    if (buffer.extension(kMeshoptExtension)["fallback"].boolean(false)) continue;
    if (!uri) {
      if (i == 0) bytes.assign(binaryChunk.begin(), binaryChunk.end());
    } else if (auto embedded = bytesOfDataUri(uri)) {
      bytes = std::move(*embedded);
    } else {
      const InputPath path = pathOfUri(uri, path_);
      const FileBytes file(path, buffer.location());
      files_.push_back(path.absolute());
      hashes_.push_back(Hash::of(file.bytes()));
      bytes.assign(file.bytes().begin(), file.bytes().end());
    }
    if (const size_t wanted = buffer["byteLength"].count(0); bytes.size() < wanted) {
      buffer.fail(fmt::format("it has {} bytes, and its byteLength is {}", bytes.size(), wanted));
    }
    if ((total += bytes.size()) > kMostFileBytes) {
      buffer.fail(fmt::format("the buffers hold over {} GB in all", kMostFileBytes / 1'000'000'000));
    }
  }
}

void GltfDocument::checkIndex(int64_t index, size_t count, const std::string& key) const {
  if (index < 0 || size_t(index) >= count) {
    fail(key, fmt::format("the index {} is out of range; there are {}, counted from 0", index, count));
  }
}

std::vector<double> GltfDocument::numbers(const std::vector<double>& given, std::vector<double> fallback,
                                          const std::string& key) const {
  if (given.empty()) return fallback;
  if (given.size() != fallback.size()) {
    fail(key, fmt::format("expected {} numbers, not {}", fallback.size(), given.size()));
  }
  if (!std::ranges::all_of(given, isUsableNumber)) {
    fail(key, fmt::format("expected numbers up to {:g}", kLargestNumber));
  }
  return given;
}

std::span<const unsigned char> GltfDocument::bytesOf(int view, const std::string& key) const {
  const tinygltf::BufferView& from = item(json_.bufferViews, view, key + ".bufferView");
  const std::string viewKey = gltfKey("bufferViews", view);
  const std::span buffer = item(json_.buffers, from.buffer, viewKey + ".buffer").data;
  if (from.byteOffset > buffer.size() || from.byteLength > buffer.size() - from.byteOffset) {
    fail(viewKey, fmt::format("it reaches past the {} bytes of its buffer", buffer.size()));
  }
  return buffer.subspan(from.byteOffset, from.byteLength);
}

template <class Number>
std::vector<Number> GltfDocument::readView(const Layout& layout, const std::string& key) const {
  const std::span<const unsigned char> bytes = bytesOf(layout.view, key);
  const tinygltf::BufferView& view = json_.bufferViews[layout.view];
  const std::string viewKey = gltfKey("bufferViews", layout.view);
  if (std::is_integral_v<Number> && !isUnsigned(layout.componentType)) fail(key, "expected unsigned integers");
  if (layout.count == 0) return {};

  std::vector<Number> numbers;
  const bool isKnown = withComponentType(layout.componentType, [&]<class Stored>(Stored stored) {
    const size_t size = layout.width * sizeof stored, stride = view.byteStride != 0 ? view.byteStride : size;
    const size_t room = view.byteLength - std::min(layout.offset, view.byteLength);
    if (stride < size) {
      fail(key, fmt::format("its elements take {} bytes, more than the byteStride of {}", size, viewKey));
    }
    if (size > room || layout.count - 1 > (room - size) / stride) {
      fail(key, fmt::format("its {} elements reach past the {} bytes of {}", layout.count, view.byteLength, viewKey));
    }
    numbers.resize(layout.count * layout.width);
    const unsigned char* start = bytes.data() + layout.offset;
    for (size_t element = 0; element < layout.count; ++element) {
      for (size_t i = 0; i < layout.width; ++i) {
        std::memcpy(&stored, start + element * stride + i * sizeof stored, sizeof stored);
        numbers[element * layout.width + i] = Number(stored);  // NOLINT(bugprone-signed-char-misuse): it is a number
      }
    }
  });
  if (!isKnown) fail(key, fmt::format("glTF has no componentType {}", layout.componentType));
  return numbers;
}

template <class Number>
std::vector<Number> GltfDocument::read(int accessor, size_t width, const std::string& key) const {
  const tinygltf::Accessor& from = item(json_.accessors, accessor, key);
  const std::string ownKey = gltfKey("accessors", accessor);
  if (from.type == TINYGLTF_TYPE_MAT2 || tinygltf::GetNumComponentsInType(from.type) != int(width)) {
    fail(key, fmt::format("{} is of the wrong type; expected elements of {} numbers", ownKey, width));
  }
  std::vector<Number> numbers =
      from.bufferView == -1
          ? std::vector<Number>(from.count * width)
          : readView<Number>({from.bufferView, from.byteOffset, from.count, width, from.componentType}, ownKey);

  if (from.sparse.isSparse) {
    const auto& [count, isSparse, indices, values] = from.sparse;
    const std::string indicesKey = ownKey + ".sparse.indices";
    const auto places = readView<uint32_t>(
        {indices.bufferView, size_t(indices.byteOffset), size_t(count), 1, indices.componentType}, indicesKey);
    const auto changed =
        readView<Number>({values.bufferView, size_t(values.byteOffset), size_t(count), width, from.componentType},
                         ownKey + ".sparse.values");
    for (size_t i = 0; i < places.size(); ++i) {
      checkIndex(places[i], from.count, indicesKey);
      std::copy_n(&changed[i * width], width, &numbers[places[i] * width]);
    }
  }
  if constexpr (std::is_floating_point_v<Number>) {
    if (from.normalized) normalize(numbers, from.componentType);
    if (!std::ranges::all_of(numbers, isUsableNumber)) {
      fail(ownKey, fmt::format("it holds NaN, or a number over {:g}", kLargestNumber));
    }
  }
  return numbers;
}

template std::vector<float> GltfDocument::read(int, size_t, const std::string&) const;
template std::vector<uint32_t> GltfDocument::read(int, size_t, const std::string&) const;

}  // namespace olema
