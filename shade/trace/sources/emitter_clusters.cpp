#include "shade/trace/sources/emitter_clusters.h"

#include <algorithm>

namespace olema {
namespace {

EmitterCluster clusterOf(std::span<Emitter> emitters) {
  EmitterCluster cluster{emitters, {}};
  for (const Emitter& emitter : emitters) {
    cluster.bound.extendBy(emitter.bound);
    cluster.power += emitter.power;
  }
  return cluster;
}

/// A wide one may be much nearer to a point at one end, and that matters the more the brighter it is.
double needToSplit(const EmitterCluster& cluster) {
  return cluster.emitters.size() > 1 ? std::sqrt(cluster.power) * cluster.bound.size().length2() : 0;
}

}  // namespace

std::vector<EmitterCluster> clusterEmitters(std::span<Emitter> emitters, size_t most) {
  if (emitters.empty()) return {};
  std::vector clusters{clusterOf(emitters)};
  while (clusters.size() < most) {
    EmitterCluster& widest = *std::ranges::max_element(clusters, {}, needToSplit);
    if (!(needToSplit(widest) > 0)) break;
    const std::span all = widest.emitters;
    const auto axis = int(widest.bound.majorAxis());
    const auto isBefore = [axis, middle = widest.bound.center()[axis]](const Emitter& emitter) {
      return emitter.bound.center()[axis] < middle;
    };
    size_t count = std::partition(all.begin(), all.end(), isBefore) - all.begin();
    if (count == 0 || count == all.size()) count = all.size() / 2;
    widest = clusterOf(all.first(count));
    clusters.push_back(clusterOf(all.subspan(count)));
  }
  return clusters;
}

}  // namespace olema
