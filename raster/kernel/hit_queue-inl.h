// Takes hits that were shaded a vector at a time to the samples, one by one, so that two on one sample both count.
#if defined(OLEMA_RASTER_HIT_QUEUE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_HIT_QUEUE_INL_H
#undef OLEMA_RASTER_HIT_QUEUE_INL_H
#else
#define OLEMA_RASTER_HIT_QUEUE_INL_H
#endif

#include "raster/kernel/fragment-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

class HitQueue {
 public:
  HWY_INLINE HitQueue(const Tile& tile, Counters& counters) : depthTest_(tile, counters) {}

  /// `channels` are red, green, blue and inverse depth; `sample` is an index into the buffer.
  HWY_INLINE void add(uint32_t lanes, const Float4& channels, Int sample) {
    const Compactor hits(lanes);
    const DepthTest::Slots slots = depthTest_.slots();
    const Int order = permute(hits.pack(laneIndices()), transposedIndices());
    const auto packed = [&](Float channel) OLEMA_INLINE_LAMBDA { return permute(channel, order); };
    slots.put(count_, {packed(channels.x), packed(channels.y), packed(channels.z), packed(channels.w)});
    hits.store(sample << 1, &slots.targets[count_]);
    count_ += hits.count();
    if (count_ > kFull) depthTest_.submit(std::exchange(count_, 0));
  }

  HWY_INLINE void finish() {
    depthTest_.submit(std::exchange(count_, 0));
    depthTest_.finish();
  }

 private:
  static constexpr int kFull = 256;

  DepthTest depthTest_;
  int count_ = 0;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
