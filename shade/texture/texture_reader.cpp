#include "shade/texture/texture_reader.h"

#include "core/scene/image_source.h"
#include "shade/expression/steps.h"

namespace olema {

Value TextureReader::read(const TextureBinding& texture, const Value& coordinates, Channels channels) {
  const bool hasAlpha = texture.image->prepared<Texture>(texture.namedAt)->hasAlpha();
  if (channels == Channels::kAlphaOrRed) channels = hasAlpha ? Channels::kAlpha : Channels::kRed;
  if (channels == Channels::kAlpha) {
    if (!texture.alphaCutoff && !hasAlpha) return 1;
    // Alpha is the same in any encoding, and is most often wanted with the colour, so it shares the colour's look-up.
    return lookUp(texture, coordinates, slot_ != SlotKind::kDisplacement)[kAlphaChannel];
  }
  const auto terms = lookUp(texture, coordinates, slot_ == SlotKind::kColor);
  return channels == Channels::kRgb ? Value::join(std::array<Value, 3>{terms[0], terms[1], terms[2]})
                                    : Value(terms[size_t(channels)]);
}

Channels TextureReader::defaultChannels() const {
  if (!asNumbers_) return Channels::kRgb;
  return slot_ == SlotKind::kOpacity ? Channels::kAlphaOrRed : Channels::kRed;
}

std::array<Term, kChannelCount> TextureReader::lookUp(const TextureBinding& texture, const Value& coordinates,
                                                      bool asColor) {
  Sampler sampler{texture.image->prepared<Texture>(texture.namedAt)};
  sampler.encoding = asColor ? TexelEncoding{true, !texture.ignoresAlpha, texture.alphaCutoff} : TexelEncoding();
  sampler.encoding.keepsDeviation = slot_ == SlotKind::kNormal && !asColor && !sampler.texture->hasAlpha();
  sampler.wrap = texture.wrap;
  sampler.nearest = texture.nearest;
  if (slot_ == SlotKind::kDisplacement) sampler.mostProbes = 1;

  const Value& place = lastCoordinates_.emplace(coordinates);
  const Value first = stepOf(place, 0), second = stepOf(place, 1);
  const auto channels = graph_.lookUp(sampler, {place[0], place[1], first[0], first[1], second[0], second[1]});
  if (sampler.encoding.keepsDeviation) normalMaps_.push_back(channels);
  return channels;
}

Value TextureReader::lostVarianceOf(const Value& color) const {
  Value variance = 0;
  for (const auto& channels : normalMaps_) {
    const Value strength = Differentiator(channels[0]).stepOf(color[0]);
    const Value deviation = strength * (1 - Value(channels[kAlphaChannel]));
    variance = variance + deviation * deviation;
  }
  return variance;
}

}  // namespace olema
