// The text of an MTL file to its statements.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/scene/material_node.h"

namespace olema {

/// A statement that names a picture.
struct MtlMap {
  std::string fileName;  ///< As written.
  SourceLocation location;
  Vec2f scale{1}, offset{0};
  bool clamps = false;
  bool isEnvironment = false;  ///< It has a `-type`.
  float bumpScale = 1;
  float base = 0, gain = 1;
  std::optional<Channels> channel = std::nullopt;  ///< The one that `-imfchan` chooses.
};

/// What follows one `newmtl`, as far as it is of use. Keywords are in lower case.
struct MtlMaterial {
  /// A number fills all three components.
  [[nodiscard]] std::optional<Vec3f> value(const std::string& keyword) const;
  /// Null if there is none.
  [[nodiscard]] const MtlMap* map(const std::string& keyword) const;

  std::string name;
  std::map<std::string, Vec3f> values{};
  std::map<std::string, MtlMap> maps{};
};

/// Throws InputError, which names `fileName`, the line and the column.
std::vector<MtlMaterial> parseMtl(std::string_view bytes, const std::string& fileName);

}  // namespace olema
