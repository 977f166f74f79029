#include "shade/trace/sequence_reader.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/trace/sequence_reader.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

HWY_FLATTEN void readSequence(const SobolSequence& sequence, uint32_t first, Lanes<Vec2f>& squares,
                              Lanes<Vec2f>& discs) {
  forEachRay([&](int ray) HWY_ATTR {
    const Vec2f square = sequence[first + ray];
    squares.set(ray, square);
    discs.set(ray, toDisc(square));
  });
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(readSequence);

void SequenceReader::read(uint32_t round, uint32_t first) {
  if (!sequence_ || round != round_) sequence_ = context_.sequence(use_, round);
  round_ = round;
  first_ = first;
  HWY_DYNAMIC_DISPATCH(readSequence)(*sequence_, first, squares_, discs_);
}

}  // namespace olema
#endif
