// Follows paths from the camera, and samples the light at each of their vertices.
#pragma once

#include "shade/trace/trace_context.h"

namespace olema {

/// One vertex of a path. Light is what a white Lambert surface returns, and normals are the faces', towards the path.
struct PathSample {
  Vec3f position, normal;
  Vec3f lamps{0};
  Vec3f skyAndEmission{0};
  /// Where a cosine-weighted ray ended. The albedo is 0 if it met nothing.
  Vec3f nextPosition{0}, nextNormal{0}, nextAlbedo{0};
  Vec3f toSky{0};  ///< The way of that ray, if it reached a sky.
};

std::vector<PathSample> traceLightPaths(const TraceContext& context, const ParallelFor& parallelFor);

}  // namespace olema
