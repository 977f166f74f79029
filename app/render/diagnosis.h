// Why a picture shows nothing.
#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "app/render/prepared_frame.h"

namespace olema {

/// What the pixels of a finished picture hold.
struct PictureContent {
  bool coverage = false;
  bool light = false;  ///< In more than the stray pixels that leak through a shadow.
};

/// Passes pixels on, and notes what they hold.
class WatchedSink : public ImageSink {
 public:
  explicit WatchedSink(ImageSink& sink) : sink_(sink) {}

  void write(const RegionPixels& region) override;
  [[nodiscard]] PictureContent content() const { return {coverage_, light_}; }

 private:
  ImageSink& sink_;
  std::atomic<bool> coverage_ = false, light_ = false;
};

/// A warning such as "the picture is empty: 'ball' is behind the camera", or nothing if all seems well. Without
/// `content` it goes by bounds and lights, and so misses a picture that is black from shadow alone.
std::optional<std::string> diagnose(const PreparedFrame& frame, std::optional<PictureContent> content = std::nullopt);

}  // namespace olema
