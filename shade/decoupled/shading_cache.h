// Memoized shading: the colours of the points that were used most recently.
#pragma once

#include <array>
#include <vector>

#include "core/math.h"

namespace olema {

/// Points are looked up in rounds, and those that are missing are shaded together at the end of each. A round's points
/// stay until it ends, and count as used at the same time. For one thread.
class ShadingCache {
 public:
  using Sides = std::array<Rgba, 2>;  ///< Front, then back.

  /// Holds up to `capacity` points.
  explicit ShadingCache(int capacity) : capacity_(capacity), slots_(1) {}

  /// Points are numbered from 0 up to this.
  void allowPoints(int count) { slotOf_.resize(std::max<size_t>(count, slotOf_.size()), kNone); }
  void clear();

  [[nodiscard]] bool roundHasRoomFor(int points) const { return inRound_ + points <= capacity_; }
  void endRound() {
    ++round_;
    inRound_ = 0;
  }

  /// Returns the point's slot. If it is new there, `missed(slot)` is called first.
  template <class Missed>
  int use(int point, Missed missed) {
    int slot = slotOf_[point];
    if (slot == kNone) {
      missed(slot = admit(point));
    } else if (slots_[slot].round != round_) {
      unlink(slot);
      append(slot);
    }
    return slot;
  }

  [[nodiscard]] Sides& operator[](int slot) { return colors_[slot]; }

 private:
  /// Also the slot that joins the newest to the oldest in a ring.
  static constexpr int kNone = 0;

  struct Slot {
    int point = 0, older = kNone, newer = kNone;
    uint32_t round = 0;
  };

  int admit(int point);
  void unlink(int slot) {
    slots_[slots_[slot].older].newer = slots_[slot].newer;
    slots_[slots_[slot].newer].older = slots_[slot].older;
  }
  void append(int slot) {
    slots_[slot] = {slots_[slot].point, slots_[kNone].older, kNone, round_};
    slots_[slots_[kNone].older].newer = slot;
    slots_[kNone].older = slot;
    ++inRound_;
  }

  int capacity_, inRound_ = 0;
  uint32_t round_ = 0;
  std::vector<int> slotOf_;
  std::vector<Slot> slots_;
  std::vector<Sides> colors_;
};

}  // namespace olema
