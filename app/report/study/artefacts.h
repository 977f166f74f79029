// Pictures of what each way of sampling blur does to small, bright things.
#pragma once

#include <filesystem>

#include "app/report/report_files.h"

namespace olema {

/// Saves a PNG for each in `folder`, and returns the `artefacts` of study.json.
Json showArtefacts(const std::filesystem::path& folder);

}  // namespace olema
