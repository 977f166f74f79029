// Remembers the files that something was made from, so as to tell later whether any has changed.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <mutex>
#include <optional>

namespace olema {

/// Thread-safe.
class ReadLog {
 public:
  /// Before the file is read. It need not exist.
  void note(const std::filesystem::path& path);
  [[nodiscard]] bool isCurrent() const;

 private:
  struct Stamp {
    static std::optional<Stamp> of(const std::filesystem::path& path);
    bool operator==(const Stamp&) const = default;

    ino_t inode;
    off_t size;
    int64_t changed;  ///< In nanoseconds since 1970.
  };

  mutable std::mutex mutex_;
  std::map<std::filesystem::path, std::optional<Stamp>> stamps_;
  bool mayMissAChange_ = false;
};

}  // namespace olema
