#include "app/model/gltf/gltf_container.h"

#include <fmt/format.h>
#include <tiny_gltf.h>

#include <charconv>
#include <cstring>
#include <nlohmann/json.hpp>

#include "app/file/text.h"
#include "app/model/gltf/gltf_extensions.h"
#include "core/spelling.h"

namespace olema {
namespace {

/// It is walked by recursion.
constexpr int kDeepestJson = 256;
constexpr size_t kGlbHeaderBytes = 12, kChunkHeaderBytes = 8;

uint32_t wordAt(std::string_view bytes, size_t offset) {
  uint32_t word = 0;
  std::memcpy(&word, bytes.data() + offset, sizeof word);
  return word;
}

/// The JSON, and the binary chunk.
std::pair<std::string_view, std::string_view> chunksOf(std::string_view glb, const SourceLocation& file) {
  const InputError cutShort(file, "this is not valid glTF: it ends too soon");
  if (glb.size() < kGlbHeaderBytes + kChunkHeaderBytes) throw InputError(cutShort);
  if (wordAt(glb, 4) == 1) throw InputError(file, kGltf1Refusal);
  std::string_view json, binary;
  for (glb.remove_prefix(kGlbHeaderBytes); glb.size() >= kChunkHeaderBytes && binary.empty();) {
    const std::string_view type = glb.substr(4, 4), chunk = glb.substr(kChunkHeaderBytes, wordAt(glb, 0));
    const bool isJson = type == "JSON" && json.empty(), isBinary = type.starts_with("BIN");
    if ((isJson || isBinary) && chunk.size() < wordAt(glb, 0)) throw InputError(cutShort);
    if (isJson) json = chunk;
    if (isBinary) binary = chunk;
    glb.remove_prefix(kChunkHeaderBytes + chunk.size());
  }
  return {json, binary};
}

void tidy(nlohmann::json& value, int depth, const SourceLocation& file) {
  if (value.is_number_float()) {
    const auto number = value.get<double>();
    if (number == std::floor(number) && std::abs(number) <= 0x1p32) value = int64_t(number);
  }
  if (!value.is_structured()) return;
  if (depth == kDeepestJson) {
    throw InputError(file, fmt::format("its arrays and objects nest more than {} deep", kDeepestJson));
  }
  if (value.is_object()) value.erase("extras");
  for (nlohmann::json& inner : value) tidy(inner, depth + 1, file);
}

}  // namespace

std::string_view parseGltfContainer(std::string_view bytes, const std::string& file, nlohmann::json& json) {
  const SourceLocation location{file, 0, 0, ""};
  if (bytes.starts_with(kGitLfsPointer)) throw InputError(location, kGitLfsMistake);
  std::string converted;
  const auto [text, binary] =
      bytes.starts_with("glTF") ? chunksOf(bytes, location) : std::pair(asUtf8(bytes, converted), std::string_view());
  try {
    json = nlohmann::json::parse(text);
  } catch (const nlohmann::json::exception& error) {
    // Its messages start with a code in brackets, and end with the very bytes, which may not be text.
    const std::string_view said = error.what(), cause = said.substr(0, said.find("; last read"));
    throw InputError(location,
                     fmt::format("this is not valid glTF:{}", firstCharacters(cause.substr(cause.find(']') + 1), 400)));
  }
  if (!json.is_object()) throw InputError(location, "this is not valid glTF: expected a JSON object");
  tidy(json, 0, location);
  return binary;
}

std::optional<std::vector<unsigned char>> bytesOfDataUri(const GltfValue& uri) {
  std::string text = uri.text("");
  if (!text.starts_with("data:")) return std::nullopt;
  const size_t encoding = text.find(";base64,");
  if (encoding == std::string::npos) uri.fail("expected a data URI in base64");
  // tinygltf knows only a few media types, and the bytes tell theirs.
  text.replace(0, encoding, "data:application/octet-stream");
  std::vector<unsigned char> bytes;
  std::string type;
  tinygltf::DecodeDataURI(&bytes, type, text, 0, false);
  return bytes;
}

InputPath pathOfUri(const GltfValue& uri, const InputPath& gltf) {
  const std::string text = uri.text("");
  std::string name;
  for (size_t i = 0; i < text.size(); ++i) {
    uint8_t byte = 0;
    const char* digits = text.data() + i + 1;
    const bool isEscape =
        text[i] == '%' && i + 2 < text.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    name += isEscape ? char(byte) : text[i];
    if (isEscape) i += 2;
  }
  return gltf.neighbourAsSaved(name);
}

}  // namespace olema
