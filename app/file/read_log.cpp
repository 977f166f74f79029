#include "app/file/read_log.h"

#include <sys/stat.h>

#include <algorithm>
#include <chrono>

namespace olema {

std::optional<ReadLog::Stamp> ReadLog::Stamp::of(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return Stamp{status.st_ino, status.st_size, status.st_ctim.tv_sec * 1'000'000'000 + status.st_ctim.tv_nsec};
}

void ReadLog::note(const std::filesystem::path& path) {
  // A file's times move in ticks, so one that was written just now may be written again and keep its stamp.
  constexpr std::chrono::milliseconds kTick(20);
  const std::optional<Stamp> stamp = Stamp::of(path);
  const std::scoped_lock lock(mutex_);
  if (!stamps_.try_emplace(path, stamp).second || !stamp) return;
  const auto age = std::chrono::system_clock::now().time_since_epoch() - std::chrono::nanoseconds(stamp->changed);
  mayMissAChange_ |= std::chrono::abs(age) < kTick;
}

bool ReadLog::isCurrent() const {
  const std::scoped_lock lock(mutex_);
  return !mayMissAChange_ &&
         std::ranges::all_of(stamps_, [](const auto& each) { return Stamp::of(each.first) == each.second; });
}

}  // namespace olema
