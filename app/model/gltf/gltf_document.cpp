#include "app/model/gltf/gltf_document.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

#include "app/file/text.h"

namespace olema {
namespace {

constexpr auto kExtensions =
    std::to_array<std::string_view>({"KHR_lights_punctual", "KHR_materials_emissive_strength", "KHR_materials_unlit",
                                     "KHR_mesh_quantization", "KHR_texture_transform"});
/// tinygltf copies `extras` by recursion.
constexpr int kDeepestJson = 256;
/// Before the JSON.
constexpr size_t kGlbHeaderBytes = 20;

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

/// Keeps the bytes of a data URI undecoded. tinygltf has not checked those of a buffer view, so they are left alone.
bool keepImageBytes(tinygltf::Image* image, int /*index*/, std::string* /*error*/, std::string* /*warning*/,
                    int /*width*/, int /*height*/, const unsigned char* bytes, int size, void* /*user*/) {
  if (image->bufferView == -1) image->image.assign(bytes, bytes + size);
  return true;
}

/// Looks only at the first value, as the binary chunk of a GLB file follows it.
bool nestsTooDeep(std::string_view json) {
  int depth = 0;
  bool inString = false;
  for (size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    if (c == '\\') ++i;
    if (c == '"') inString = !inString;
    if (inString) continue;
    if ((c == '[' || c == '{') && ++depth > kDeepestJson) return true;
    if ((c == ']' || c == '}') && --depth == 0) break;
  }
  return false;
}

std::string onOneLine(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return std::string(firstCharacters(text, std::min<size_t>(text.find_last_not_of(' ') + 1, 400)));
}

}  // namespace

GltfDocument::GltfDocument(const InputPath& path, const SourceLocation& askedAt) : path_(path) {
  const FileBytes file(path, askedAt);
  files_.push_back(path.absolute());
  hashes_.push_back(Hash::of(file.bytes()));
  static_assert(kMostFileBytes <= std::numeric_limits<uint32_t>::max(), "tinygltf takes sizes of 32 bits");

  tinygltf::TinyGLTF loader;
  loader.SetImageLoader(keepImageBytes, nullptr);
  // tinygltf's own callbacks would expand names as a shell does, and look in the working folder too.
  loader.SetFsCallbacks({[](const std::string&, void*) { return true; },
                         [](const std::string& name, void*) { return name; },
                         [](std::vector<unsigned char>* bytes, std::string*, const std::string& name, void* self) {
                           return static_cast<GltfDocument*>(self)->readBuffer(name, *bytes);
                         },
                         nullptr, this});
  std::string error, warning, converted;
  const std::string_view bytes = file.bytes();
  const bool isBinary = bytes.starts_with("glTF");
  const std::string_view text =
      isBinary ? bytes.substr(std::min(kGlbHeaderBytes, bytes.size())) : asUtf8(bytes, converted);
  if (nestsTooDeep(text)) fail("", fmt::format("its arrays and objects nest more than {} deep", kDeepestJson));
  bool loaded = false;
  try {
    if (isBinary) {
      // tinygltf forgets the binary chunk's own header when it checks that the chunk fits.
      std::vector<unsigned char> padded(bytes.size() + 8);
      std::ranges::copy(bytes, padded.begin());
      loaded = loader.LoadBinaryFromMemory(&json_, &error, &warning, padded.data(), bytes.size());
    } else {
      loaded = loader.LoadASCIIFromString(&json_, &error, &warning, text.data(), text.size(), "");
    }
  } catch (const std::logic_error& thrown) {
    error = thrown.what();
  }
  // An extension that we lack is the likeliest reason for any other complaint.
  checkVersionAndExtensions();
  if (!loaded) fail("", "this is not valid glTF: " + onOneLine(error));
}

bool GltfDocument::readBuffer(const std::string& name, std::vector<unsigned char>& bytes) {
  // tinygltf asks for the buffers, then reads the views, and only then asks for images.
  if (!json_.bufferViews.empty()) return false;
  checkVersionAndExtensions();
  const InputPath path = path_.neighbour(name);
  const FileBytes file(path, location(gltfKey("buffers", json_.buffers.size())));
  files_.push_back(path.absolute());
  hashes_.push_back(Hash::of(file.bytes()));
  bytes.assign(file.bytes().begin(), file.bytes().end());
  return true;
}

void GltfDocument::checkVersionAndExtensions() const {
  if (!json_.asset.version.empty() && !json_.asset.version.starts_with("2.")) {
    fail("asset.version", "only glTF 2 is read, not " + inQuotes(json_.asset.version));
  }
  for (const std::string& name : json_.extensionsRequired) {
    if (std::ranges::find(kExtensions, name) != kExtensions.end()) continue;
    fail("extensionsRequired", fmt::format("{} is not supported; export the file without it (supported: {})",
                                           inQuotes(name), fmt::join(kExtensions, ", ")));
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

std::optional<double> gltfExtensionNumber(const tinygltf::ExtensionMap& extensions, const std::string& extension,
                                          const std::string& name) {
  const auto found = extensions.find(extension);
  if (found == extensions.end() || !found->second.Has(name) || !found->second.Get(name).IsNumber()) return std::nullopt;
  return found->second.Get(name).GetNumberAsDouble();
}

template std::vector<float> GltfDocument::read(int, size_t, const std::string&) const;
template std::vector<uint32_t> GltfDocument::read(int, size_t, const std::string&) const;

}  // namespace olema
