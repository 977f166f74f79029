#include "app/model/gltf/gltf_channel.h"

#include <Imath/ImathQuat.h>

#include <array>

namespace olema {
namespace {

Imath::Quatd quaternionAt(const float* xyzw) { return Imath::Quatd(xyzw[3], xyzw[0], xyzw[1], xyzw[2]).normalized(); }

}  // namespace

void GltfChannel::sample(int frame, double time, std::span<double> value) const {
  const double moment = interpolation == Interpolation::kStep ? frame : frame + time;
  const size_t key = keyAtOrBefore(frames, moment), from = key * width, to = from + width;
  if (interpolation == Interpolation::kStep || moment < frames[key] || key + 1 == frames.size()) {
    std::copy_n(values.data() + from, width, value.begin());
    return;
  }
  const double length = frames[key + 1] - frames[key], t = (moment - frames[key]) / length;
  if (interpolation == Interpolation::kLinear && property == Property::kRotation) {
    const Imath::Quatd turn = Imath::slerpShortestArc(quaternionAt(&values[from]), quaternionAt(&values[to]), t);
    std::ranges::copy(std::array{turn.v.x, turn.v.y, turn.v.z, turn.r}, value.begin());
    return;
  }
  for (size_t i = 0; i < width; ++i) {
    const double change = double(values[to + i]) - values[from + i];
    value[i] =
        values[from + i] + (interpolation == Interpolation::kLinear
                                ? change * t
                                : cubicChange(change, length * outTangents[from + i], length * inTangents[to + i], t));
  }
}

void GltfChannel::addTo(Changes& changes) const {
  if (interpolation == Interpolation::kStep) return;
  changes.addKeys(frames, [&](size_t key) {
    for (size_t from = key * width, to = from + width; from < (key + 1) * width; ++from, ++to) {
      if (values[from] != values[to]) return true;
      if (interpolation == Interpolation::kCubicSpline && (outTangents[from] != 0 || inTangents[to] != 0)) return true;
    }
    return false;
  });
}

}  // namespace olema
