// Averages a texture over each shading sample's footprint.
#pragma once

#include "shade/texture/texture.h"

namespace olema {

/// A number for each of a block of points, in whole vectors. A constant is one vector, read again and again.
struct Register {
  float* values;
  int indexMask;  ///< 0 for a constant, and otherwise all ones.
};

/// (0, 0) is the bottom left of the picture. The steps span the footprint. Channels that are null are not wanted; the
/// others may be operands too. A point's result is finite, and depends on its own operands alone, whatever they are.
void filterTexture(const Sampler& sampler, const LookupOperands<Register>& operands, int count,
                   const std::array<float*, kChannelCount>& channels);

}  // namespace olema
