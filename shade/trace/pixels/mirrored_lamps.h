// An area light that is partly hidden looks, in a mirror, cut off and not evenly dimmed. The mean visibility that
// shadow rays find cannot show that, so a smooth surface also asks about the part of the lamp that it reflects.
#pragma once

#include "shade/trace/trace_context.h"

namespace olema {

struct MirroredLamps {
  Vec3f visibility{0};
  float share = 0;  ///< Of the channel's light that goes to the eye, how much is that reflection.
};

/// `normal` is on the eye's side. `spread` is the angle that a pixel's reflection spans.
MirroredLamps traceMirroredLamps(const TraceContext& context, RayCaster& caster, int channel, const RayOrigin& origin,
                                 const PointMaterial& material, const Vec3f& normal, float spread);

}  // namespace olema
