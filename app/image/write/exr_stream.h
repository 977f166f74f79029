// Lets OpenEXR write to an AtomicFile.
#pragma once

#include <OpenEXR/ImfIO.h>

#include <string>
#include <vector>

#include "app/file/atomic_file.h"

namespace olema {

/// OpenEXR rewords some failed writes and swallows others, so its bytes wait here, and only `flush` can fail.
class ExrStream : public Imf::OStream {
 public:
  explicit ExrStream(const std::filesystem::path& path) : Imf::OStream(path.c_str()), file_(path) {}

  void write(const char* bytes, int count) override { runs_.back().bytes.append(bytes, count); }
  uint64_t tellp() override { return runs_.back().start + runs_.back().bytes.size(); }
  void seekp(uint64_t position) override { runs_.push_back({position, ""}); }

  void flush() {
    for (const Run& run : runs_) {
      file_.seek(run.start);
      file_.write(run.bytes);
    }
    runs_.front().start = tellp();
    runs_.front().bytes.clear();
    runs_.resize(1);
  }

  /// Call it once OpenEXR's file object is destroyed, which is when that writes its table of chunks.
  void commit() {
    flush();
    file_.commit();
  }

 private:
  struct Run {
    uint64_t start = 0;
    std::string bytes;
  };

  AtomicFile file_;
  std::vector<Run> runs_{1};
};

}  // namespace olema
