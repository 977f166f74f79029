// One frame on its way to a file.
#pragma once

#include "core/image_sink.h"

namespace olema {

/// One that is destroyed before `finish` leaves no trace.
class FrameWriter : public ImageSink {
 public:
  /// Call it once every pixel has been written.
  virtual void finish() = 0;
};

}  // namespace olema
