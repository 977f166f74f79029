#include "shade/texture/texture_reader.h"

#include <fmt/core.h>

#include "core/scene/image_source.h"
#include "core/spelling.h"
#include "shade/expression/steps.h"

namespace olema {

void TextureCall::addOption(std::string_view word) {
  static const std::vector<std::string> kOptions{"repeat", "clamp", "mirror", "nearest"};
  const auto found = std::ranges::find(kOptions, word);
  if (found == kOptions.end()) {
    throw ExpressionError(fmt::format("unknown option '{}'; {}", word, suggestName(word, kOptions)));
  }
  if (word == "nearest") {
    nearest = true;
    return;
  }
  if (wraps.size() == 2) throw ExpressionError("'texture' takes one wrap mode, or one for u and one for v");
  wraps.push_back(Wrap(found - kOptions.begin()));
}

Value TextureReader::color(const TextureCall& call) {
  const auto channels = lookUp(call, slot_ == SlotKind::kColor);
  return Value::join(std::array<Value, 3>{channels[0], channels[1], channels[2]});
}

/// Alpha is the same in any encoding, and is most often wanted with the colour, so it shares the colour's look-up.
Value TextureReader::alpha(const TextureCall& call) {
  if (!imageOf(call).alphaCutoff && !hasAlpha(call)) return 1;
  return lookUp(call, slot_ != SlotKind::kDisplacement)[kAlphaChannel];
}

Value TextureReader::plain(const TextureCall& call) {
  if (!asNumbers_) return color(call);
  return slot_ == SlotKind::kOpacity && hasAlpha(call) ? alpha(call) : color(call)[0];
}

const NamedImage& TextureReader::imageOf(const TextureCall& call) const {
  const auto found = std::ranges::find(source_.images, call.name, &NamedImage::name);
  if (found == source_.images.end()) {
    throw InputError(call.location, fmt::format("there is no picture '{}'", call.name));
  }
  return *found;
}

bool TextureReader::hasAlpha(const TextureCall& call) const {
  return imageOf(call).source->prepared<Texture>(call.location)->hasAlpha();
}

std::array<Term, kChannelCount> TextureReader::lookUp(const TextureCall& call, bool asColor) {
  const NamedImage& image = imageOf(call);
  Sampler sampler{image.source->prepared<Texture>(call.location)};
  sampler.encoding = asColor ? TexelEncoding{true, !image.ignoresAlpha, image.alphaCutoff} : TexelEncoding();
  if (!call.wraps.empty()) sampler.wrap = {call.wraps.front(), call.wraps.back()};
  sampler.nearest = call.nearest;
  if (slot_ == SlotKind::kDisplacement) sampler.mostProbes = 1;

  const Value& place = lastCoordinates_.emplace(call.coordinates);
  const Value first = stepOf(place, 0), second = stepOf(place, 1);
  return graph_.lookUp(sampler, {place[0], place[1], first[0], first[1], second[0], second[1]});
}

}  // namespace olema
