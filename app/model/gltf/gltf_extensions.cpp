#include "app/model/gltf/gltf_extensions.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "app/file/text.h"

namespace olema {
namespace {

constexpr auto kReadExtensions = std::to_array<std::string_view>({"EXT_mesh_gpu_instancing",
                                                                  "EXT_meshopt_compression",
                                                                  "EXT_texture_webp",
                                                                  "KHR_draco_mesh_compression",
                                                                  "KHR_lights_punctual",
                                                                  "KHR_materials_anisotropy",
                                                                  "KHR_materials_clearcoat",
                                                                  "KHR_materials_emissive_strength",
                                                                  "KHR_materials_ior",
                                                                  "KHR_materials_iridescence",
                                                                  "KHR_materials_pbrSpecularGlossiness",
                                                                  "KHR_materials_sheen",
                                                                  "KHR_materials_specular",
                                                                  "KHR_materials_transmission",
                                                                  "KHR_materials_unlit",
                                                                  "KHR_materials_variants",
                                                                  "KHR_materials_volume",
                                                                  "KHR_mesh_quantization",
                                                                  "KHR_node_visibility",
                                                                  "KHR_texture_transform"});

/// The starts of the names of those that change no picture: metadata, sound, physics and interaction.
constexpr auto kUnseenExtensions = std::to_array<std::string_view>(
    {"KHR_xmp", "EXT_mesh_features", "EXT_instance_features", "EXT_structural_metadata", "EXT_mesh_manifold", "AGI_",
     "KHR_audio", "MSFT_audio", "OMI_", "KHR_physics", "KHR_implicit_shapes", "KHR_node_hoverability",
     "KHR_node_selectability", "MSFT_lod"});

/// Other forms of data that the file also has in a form that is read, unless it requires them.
constexpr auto kAlternativeForms = std::to_array<std::string_view>(
    {"KHR_texture_basisu", "EXT_texture_avif", "MSFT_texture_dds", "KHR_meshopt_compression"});

bool isHonoured(std::string_view name) {
  return std::ranges::count(kReadExtensions, name) > 0 ||
         std::ranges::any_of(kUnseenExtensions, [&](std::string_view start) { return name.starts_with(start); });
}

void checkVersion(const GltfValue& root) {
  const GltfValue version = root["asset"]["version"], least = root["asset"]["minVersion"];
  if (!root["meshes"].names().empty() || version.text("").starts_with('1')) root.fail(kGltf1Refusal);
  if (least ? least.text("") != "2.0" : !version.text("2").starts_with('2')) {
    const GltfValue& blamed = least ? least : version;
    blamed.fail("only glTF 2.0 is read, not " + inQuotes(blamed.text("")));
  }
}

}  // namespace

void checkGltfSupport(const GltfValue& root, const Warn& warn) {
  checkVersion(root);
  const GltfValue required = root["extensionsRequired"], used = root["extensionsUsed"];
  for (size_t i = 0; i < required.size(); ++i) {
    const std::string name = required.item(i).text("");
    if (name == "KHR_texture_basisu") required.fail(kKtx2Refusal);
    if (!isHonoured(name)) {
      required.fail(fmt::format("{} is not supported; export the file without it", inQuotes(name)));
    }
  }
  for (size_t i = 0; i < used.size(); ++i) {
    const std::string name = used.item(i).text("");
    if (isHonoured(name) || std::ranges::count(kAlternativeForms, name) > 0) continue;
    warn(used.location(), fmt::format("{} is not supported, so the picture lacks what it adds", inQuotes(name)));
  }
}

}  // namespace olema
