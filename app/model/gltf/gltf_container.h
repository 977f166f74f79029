// What a .gltf or .glb file holds: its JSON, and the bytes that its URIs stand for.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string_view>
#include <vector>

#include "app/file/input_file.h"
#include "app/model/gltf/gltf_value.h"

namespace olema {

/// Returns a GLB file's binary chunk, which views `bytes`. Whole numbers become integers however they were written, and
/// `extras` are dropped. Throws InputError, which names `file`.
std::string_view parseGltfContainer(std::string_view bytes, const std::string& file, nlohmann::json& json);

/// None unless `uri` is a data URI.
std::optional<std::vector<unsigned char>> bytesOfDataUri(const GltfValue& uri);

/// The file that any other URI names.
InputPath pathOfUri(const GltfValue& uri, const InputPath& gltf);

}  // namespace olema
