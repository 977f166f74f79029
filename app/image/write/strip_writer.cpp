#include "app/image/write/strip_writer.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <stdexcept>

namespace olema {

StripWriter::StripWriter(const Rect& window, int stripHeight, size_t rowBytes)
    : window_(window),
      stripHeight_(stripHeight),
      rowBytes_(rowBytes),
      slots_(divideUp(window.height(), stripHeight)),
      buffers_(stripHeight * rowBytes, slots_.size()) {
  for (size_t i = 0; i < slots_.size(); ++i) {
    const int top = window.y0 + int(i) * stripHeight;
    slots_[i].strip.index = i;
    slots_[i].strip.rect = window.clippedTo({window.x0, top, window.x1, top + stripHeight});
    slots_[i].missingPixels = slots_[i].strip.rect.area();
  }
}

void StripWriter::write(const RegionPixels& region) {
  const Rect& rect = region.rect;
  if (rect.empty()) return;
  const int first = (rect.y0 - window_.y0) / stripHeight_;
  const int end = divideUp(rect.y1 - window_.y0, stripHeight_);
  std::vector<Slot*> filled;
  for (int i = first; i < end; ++i) {
    if (fill(slots_[i], region)) filled.push_back(&slots_[i]);
  }
  if (filled.empty()) return;
  // Isolated, so that the caller is not lent to its own outer loop while it holds `region`.
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(size_t(0), filled.size(), [&](size_t i) { complete(*filled[i]); }); });
}

void StripWriter::finish() {
  if (appended_ < slots_.size()) throw std::logic_error("a picture was finished before all its pixels were written");
  commit();
}

void StripWriter::giveMemory(Strip& strip) {
  const std::lock_guard lock(mutex_);
  if (strip.rows.empty()) strip.rows = {buffers_.take(), strip.rect.height() * rowBytes_};
}

/// Converts the part of `region` that lies in the strip, and says whether that was the last part missing.
bool StripWriter::fill(Slot& slot, const RegionPixels& region) {
  Strip& strip = slot.strip;
  giveMemory(strip);
  const Rect part = region.rect.clippedTo(strip.rect);
  convert({.region = region,
           .rect = part,
           .firstPixel = size_t(part.y0 - region.rect.y0) * part.width(),
           .strip = strip.index,
           .firstRow = &strip.rows[(part.y0 - strip.rect.y0) * rowBytes_],
           .column = part.x0 - window_.x0});
  const std::lock_guard lock(mutex_);
  slot.missingPixels -= part.area();
  return slot.missingPixels == 0;
}

void StripWriter::complete(Slot& slot) {
  encode(slot.strip);
  std::unique_lock lock(mutex_);
  slot.encoded = true;
  if (appending_) return;
  appending_ = true;  // It stays so if appending throws, and nothing more is written.
  for (; appended_ < slots_.size() && slots_[appended_].encoded; ++appended_) {
    const Strip next = std::move(slots_[appended_].strip);
    lock.unlock();
    append(next);
    lock.lock();
    buffers_.giveBack(next.rows.data());
  }
  appending_ = false;
}

}  // namespace olema
