#include "tessellate/adaptive/backlog.h"

namespace olema {
namespace {

/// Entries and patches together, which take about 10 MB.
constexpr size_t kLargestBacklog = 1 << 16;

}  // namespace

void Backlog::clear() {
  entries_.clear();
  patches_.clear();
  overflowed_ = false;
}

void Backlog::add(const Splitter::Part& part) {
  if (overflowed_) return;
  entries_.push_back({part.bound, part.instance, part.node, int(part.patches.size())});
  patches_.insert(patches_.end(), part.patches.begin(), part.patches.end());
  if (entries_.size() + patches_.size() <= kLargestBacklog) return;
  clear();
  overflowed_ = true;
}

void Backlog::requeue(Splitter& splitter, const Splitter::IsHidden& isHidden) const {
  std::span<const Patch> rest = patches_;
  for (const Entry& entry : entries_) {
    if (!isHidden(entry.bound)) splitter.add({entry.bound, entry.instance, entry.node, rest.first(entry.patchCount)});
    rest = rest.subspan(entry.patchCount);
  }
}

}  // namespace olema
