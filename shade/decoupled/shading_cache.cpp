#include "shade/decoupled/shading_cache.h"

namespace olema {

void ShadingCache::clear() {
  for (size_t slot = 1; slot < slots_.size(); ++slot) slotOf_[slots_[slot].point] = kNone;
  slots_.assign(1, {});
  endRound();
}

int ShadingCache::admit(int point) {
  int slot = int(slots_.size());
  if (slot <= capacity_) {
    slots_.emplace_back();
    if (colors_.size() < slots_.size()) colors_.resize(2 * slots_.size());
  } else {
    slot = slots_[kNone].newer;
    slotOf_[slots_[slot].point] = kNone;
    unlink(slot);
  }
  slots_[slot].point = point;
  append(slot);
  return slotOf_[point] = slot;
}

}  // namespace olema
