// `olema import`: keeps what Blender exports.
#pragma once

#include "app/blender/blender_export.h"

namespace olema {

/// It replaces an earlier import, but no scene that someone has written or edited. Throws InputError.
void importShot(const std::filesystem::path& shot, const std::filesystem::path& scene,
                const BlenderExport::Report& warn);

}  // namespace olema
