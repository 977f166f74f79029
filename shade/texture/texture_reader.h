// What a texture look-up means in one value of a material.
#pragma once

#include <optional>

#include "core/scene/material_node.h"
#include "shade/expression/value.h"

namespace olema {

/// What a value stands for, which decides how its textures are read.
enum class SlotKind { kColor, kData, kOpacity, kDisplacement, kNormal };

/// Adds look-ups to a graph. Its members throw InputError for a missing or broken file.
class TextureReader {
 public:
  TextureReader(SlotKind slot, Graph& graph) : slot_(slot), graph_(graph) {}

  Value read(const TextureBinding& texture, const Value& coordinates, Channels channels);
  /// What a look-up stands for when no channel is named: its colour, unless `takeAsNumbers` has been called.
  [[nodiscard]] Channels defaultChannels() const;
  /// From now on the default is red; or alpha, if this is an opacity and the image has any.
  void takeAsNumbers() { asNumbers_ = true; }

  /// Of the look-up that ended last, if there was one.
  [[nodiscard]] const std::optional<Value>& lastCoordinates() const { return lastCoordinates_; }

  /// For a normal: the variance that filtering has taken from the lean of `color`, which was made of these look-ups.
  [[nodiscard]] Value lostVarianceOf(const Value& color) const;

 private:
  std::array<Term, kChannelCount> lookUp(const TextureBinding& texture, const Value& coordinates, bool asColor);

  SlotKind slot_;
  Graph& graph_;
  bool asNumbers_ = false;
  std::optional<Value> lastCoordinates_;
  std::vector<std::array<Term, kChannelCount>> normalMaps_;
};

}  // namespace olema
