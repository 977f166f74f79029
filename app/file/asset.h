// A file that a material or a light needs.
#pragma once

#include <optional>
#include <vector>

#include "app/file/hash.h"
#include "app/file/input_file.h"

namespace olema {

struct Asset {
  InputPath path;
  /// Of the content. None if the file cannot be read, which is reported only if it turns out to be needed.
  std::optional<Hash> hash;
};

using Assets = std::vector<Asset>;

}  // namespace olema
