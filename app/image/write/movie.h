// MP4 files, through the ffmpeg program.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "app/file/atomic_file.h"
#include "app/file/process.h"
#include "app/image/write/frame_writer.h"

#include "core/scene/settings.h"

namespace olema {

/// H.264 in the form that browsers play. That needs even sides, so an odd one gets its last row or column twice.
class Movie {
 public:
  /// Starts ffmpeg, and throws if there is none. `image` is that of every frame.
  Movie(const std::filesystem::path& path, const ImageSettings& image, double framesPerSecond);

  /// Several frames may be under way at once. Each joins the movie when it is finished, so finish them in order.
  std::unique_ptr<FrameWriter> makeFrameWriter();

  /// Waits for the encoder, and gives the file its name.
  void finish();

 private:
  class Frame;

  void append(std::string_view pixels);
  [[noreturn]] void fail(const ProcessResult& result) const;

  Rect window_;
  DisplayTransform display_;
  AtomicFile file_;
  std::unique_ptr<Process> ffmpeg_;
};

}  // namespace olema
