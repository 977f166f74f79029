// The JSON file that `--stats` asks for.
#pragma once

#include <filesystem>

#include "app/file/atomic_file.h"
#include "app/library/sequence.h"

namespace olema {

/// Opened before the render, so that a bad path is found at once, and written frame by frame.
class StatsFile {
 public:
  explicit StatsFile(const std::filesystem::path& path);

  /// Also records the SIMD target, and the process's peak memory so far.
  void add(const FrameReport& report);
  void finish();

 private:
  AtomicFile file_;
  bool empty_ = true;
};

}  // namespace olema
