// Shadow rays towards the lamps of one channel. Shading sums the lamps exactly, and rays find only the fraction of that
// light which arrives: a ratio estimator (Heitz and others, 2018), which has no noise where nothing is in the way.
#pragma once

#include "shade/trace/sequence_reader.h"

namespace olema {

/// Of two visibilities, in the component where that is greatest.
inline float differenceOf(const Vec3f& a, const Vec3f& b) { return std::max(greatest(a - b), greatest(b - a)); }

/// For one thread.
class ShadowRays {
 public:
  ShadowRays(const TraceContext& context, RayCaster& caster) : context_(context), caster_(caster) {}

  /// Forgets all rays, and weighs the channel's lamps by the irradiance that they would give a point.
  void aim(int channel, const Vec3f& position, const Vec3f& normal);
  [[nodiscard]] float totalIrradiance() const { return sums_.back(); }
  [[nodiscard]] float greatestIrradiance() const { return greatest_; }

  /// Chooses a lamp and a point on it, by entry `index` of the sequences of `round`.
  void add(const RayOrigin& origin, float time, uint32_t round, uint32_t index);
  /// For a ray of the same `round` and `index`: a time at which a row is exposed, and a place in a pixel.
  [[nodiscard]] float timeOf(uint32_t round, uint32_t index, float row) {
    return context_.view.timeAt(times_.at(round, index).square.x, row);
  }
  [[nodiscard]] Vec2f placeOf(uint32_t round, uint32_t index) { return pixelPlaces_.at(round, index).square; }
  /// Traces those that have been added since it was last called.
  void trace();

  /// 0 if no lamp is above the horizon.
  [[nodiscard]] Vec3f visibility() const { return totalWeight_ > 0 ? seenWeight_ / totalWeight_ : Vec3f(0); }
  /// Whether the rays disagree.
  [[nodiscard]] bool isMixed() const { return isMixed_; }

  struct Blockers {
    float penumbra = kEndless;  ///< The narrowest. Endless if no blocker was found.
    bool move = false, areFollowed = false;
  };
  /// Traces a few of the blocked rays again, to see how far away their blockers are.
  Blockers findBlockers();

 private:
  const TraceContext& context_;
  RayCaster& caster_;
  SequenceReader lampChoices_{context_, SequenceUse::kLampChoice}, lampPlaces_{context_, SequenceUse::kLamp};
  SequenceReader times_{context_, SequenceUse::kTime}, pixelPlaces_{context_, SequenceUse::kPixel};
  const std::vector<int>* lamps_ = nullptr;
  std::vector<float> sums_;
  float greatest_ = 0;

  std::vector<Ray> rays_;
  std::vector<const Lamp*> lampOfRay_;
  std::vector<float> weights_;
  std::vector<Vec3f> transmittances_;
  Vec3f seenWeight_{0};
  float totalWeight_ = 0;
  bool isMixed_ = false;
};

/// How one point's shadow rays are spread.
struct ShadowPlan {
  /// They start within this parallelogram of barycentric weights round the point, which antialiases the edge.
  std::optional<std::array<Vec2f, 2>> footprint = std::nullopt;
  bool acrossShutter = false;
  int firstRays = 1;  ///< If these agree with each other and with `expected`, no more are cast.
  int mostRays = 1;
  std::optional<Vec3f> expected = std::nullopt;
  /// Neighbours with one pattern show no noise. Those with a few rays of their own average each other.
  uint32_t pattern = 0;
  uint32_t timePattern = 0;  ///< Each point needs its own, or a long smear would be a row of copies.
};

/// The visibility, from one side of a point, of the channel that `rays` have just been aimed at.
Vec3f traceShadow(const TraceContext& context, ShadowRays& rays, const MeshPoint& point, const RayOrigin& middle,
                  float time, const ShadowPlan& plan);

}  // namespace olema
