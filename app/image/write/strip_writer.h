// Streams a picture to a file in strips of whole rows, as rectangles of it arrive from many threads.
#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "app/image/write/buffer_pool.h"
#include "app/image/write/frame_writer.h"
#include "app/image/write/pixel_formats.h"

namespace olema {

/// The threads that bring pixels do all the work, and none waits for another: each converts what it brings and encodes
/// the strips that it fills, and whichever finds the file idle appends those that are next. Only strips that have been
/// begun and not yet appended take memory.
class StripWriter : public FrameWriter {
 public:
  void write(const RegionPixels& region) final;
  void finish() final;

 protected:
  struct Strip {
    size_t index = 0;
    Rect rect;
    std::span<char> rows;
    std::string encoded;  ///< For a format to fill, if the rows cannot go to the file as they are.
  };

  /// The rows of a region that lie in one strip.
  struct Part {
    const RegionPixels& region;
    Rect rect;
    size_t firstPixel;  ///< Among the region's.
    size_t strip;
    char* firstRow;  ///< The start of one of the strip's rows.
    int column;      ///< How far along that row the pixels belong.
  };

  /// In a strip, each row takes `rowBytes`, which start uninitialized.
  StripWriter(const Rect& window, int stripHeight, size_t rowBytes);

  [[nodiscard]] const Rect& window() const { return window_; }
  [[nodiscard]] size_t rowBytes() const { return rowBytes_; }
  [[nodiscard]] size_t stripCount() const { return slots_.size(); }
  /// Bound for the start of the strip's rows.
  [[nodiscard]] PixelRows colorRows(const Part& part) const {
    return {part.region.colors.subspan(part.firstPixel, part.rect.area()), part.rect.width(), part.firstRow, rowBytes_};
  }

 private:
  /// Called for several parts at once, even of one strip.
  virtual void convert(const Part& part) = 0;
  /// Called for several strips at once.
  virtual void encode(Strip& /*strip*/) {}
  /// Called for one strip at a time, from the top down.
  virtual void append(const Strip& strip) = 0;
  virtual void commit() = 0;

  struct Slot {
    Strip strip;
    size_t missingPixels = 0;
    bool encoded = false;
  };

  void giveMemory(Strip& strip);
  bool fill(Slot& slot, const RegionPixels& region);
  void complete(Slot& slot);

  Rect window_;
  int stripHeight_;
  size_t rowBytes_;

  std::mutex mutex_;  ///< Guards what follows, but not a strip's contents; never held for long.
  std::vector<Slot> slots_;
  BufferPool buffers_;
  size_t appended_ = 0;
  bool appending_ = false;
};

}  // namespace olema
