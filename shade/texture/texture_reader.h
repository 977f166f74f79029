// What `texture(...)` means in one value of a material.
#pragma once

#include <optional>
#include <string_view>

#include "core/scene/material.h"
#include "shade/expression/value.h"

namespace olema {

/// What a value stands for, which decides how its textures are read.
enum class SlotKind { kColor, kData, kOpacity, kDisplacement };

struct TextureCall {
  /// Takes a word such as `clamp`. Throws ExpressionError for any other.
  void addOption(std::string_view word);

  std::string_view name;
  SourceLocation location;  ///< Of the name.
  Value coordinates = 0;
  std::vector<Wrap> wraps;  ///< None, one for both axes, or one for each.
  bool nearest = false;
};

/// Adds look-ups to a graph. Its members throw InputError for a missing or broken file.
class TextureReader {
 public:
  TextureReader(const MaterialValue& source, SlotKind slot, Graph& graph)
      : source_(source), slot_(slot), graph_(graph) {}

  Value color(const TextureCall& call);
  Value alpha(const TextureCall& call);
  /// What a call stands for when no channel is named: its colour, unless `takeAsNumbers` has been called.
  Value plain(const TextureCall& call);
  /// From now on a plain call is red; or alpha, if this is an opacity and the picture has any.
  void takeAsNumbers() { asNumbers_ = true; }

  /// Of the call that ended last, if there was one.
  [[nodiscard]] const std::optional<Value>& lastCoordinates() const { return lastCoordinates_; }

 private:
  [[nodiscard]] const NamedImage& imageOf(const TextureCall& call) const;
  [[nodiscard]] bool hasAlpha(const TextureCall& call) const;
  std::array<Term, kChannelCount> lookUp(const TextureCall& call, bool asColor);

  const MaterialValue& source_;
  SlotKind slot_;
  Graph& graph_;
  bool asNumbers_ = false;
  std::optional<Value> lastCoordinates_;
};

}  // namespace olema
