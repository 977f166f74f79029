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
  bool light = false;
};

/// Passes pixels on, and notes whether any has coverage or light.
class WatchedSink : public ImageSink {
 public:
  explicit WatchedSink(ImageSink& sink) : sink_(sink) {}

  void write(const RegionPixels& region) override {
    if (!coverage_ && std::ranges::any_of(region.colors, [](const Rgba& pixel) { return pixel.a > 0; })) {
      coverage_ = true;
    }
    const auto isLit = [](const Rgba& pixel) { return pixel.r != 0 || pixel.g != 0 || pixel.b != 0; };
    if (!light_ && std::ranges::any_of(region.colors, isLit)) light_ = true;
    sink_.write(region);
  }

  [[nodiscard]] PictureContent content() const { return {coverage_, light_}; }

 private:
  ImageSink& sink_;
  std::atomic<bool> coverage_ = false, light_ = false;
};

/// A warning such as "the picture is empty: 'ball' is behind the camera", or nothing if all seems well. Without
/// `content` it goes by bounds and lights, and so misses a picture that is black from shadow alone.
std::optional<std::string> diagnose(const PreparedFrame& frame, std::optional<PictureContent> content = std::nullopt);

}  // namespace olema
