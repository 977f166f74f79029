// Pictures in memory: made up, handed to a sink, and read back through OpenEXR.
#pragma once

#include <OpenEXR/ImfFrameBuffer.h>
#include <OpenEXR/ImfHeader.h>
#include <OpenEXR/ImfInputFile.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <random>
#include <vector>

#include "core/image_sink.h"

namespace olema {

struct Picture {
  Rect window;
  std::vector<Rgba> pixels = std::vector<Rgba>(window.area());

  [[nodiscard]] const Rgba& at(int x, int y) const { return pixels[(y - window.y0) * window.width() + x - window.x0]; }

  [[nodiscard]] Picture cropped(const Rect& rect) const {
    Picture part{rect, {}};
    for (int y = rect.y0; y < rect.y1; ++y) {
      part.pixels.insert(part.pixels.end(), &at(rect.x0, y), &at(rect.x0, y) + rect.width());
    }
    return part;
  }

  bool operator==(const Picture&) const = default;
};

/// Smooth, so that it compresses, and different in every row, column and channel.
inline Picture wavyPicture(const Rect& window) {
  Picture picture{window, {}};
  for (int y = window.y0; y < window.y1; ++y) {
    for (int x = window.x0; x < window.x1; ++x) {
      const auto wave = [&](float across, float down) { return 0.5F + 0.4F * std::sin(across * x + down * y); };
      const float alpha = wave(0.02F, 0.03F);
      picture.pixels.push_back(
          {alpha * wave(0.05F, 0.01F), alpha * wave(-0.01F, 0.04F), alpha * wave(0.03F, -0.03F), alpha});
    }
  }
  return picture;
}

/// Calls `visit` for each tile, in shuffled order, from several threads.
template <class Visit>
void forEachTile(const Rect& window, int tileWidth, int tileHeight, Visit visit) {
  constexpr int kThreads = 4;
  std::vector<Rect> tiles;
  for (int y = window.y0; y < window.y1; y += tileHeight) {
    for (int x = window.x0; x < window.x1; x += tileWidth) {
      tiles.push_back(window.clippedTo({x, y, x + tileWidth, y + tileHeight}));
    }
  }
  std::shuffle(tiles.begin(), tiles.end(), std::mt19937(1));
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, kThreads);
  tbb::task_arena(kThreads).execute([&] { tbb::parallel_for_each(tiles, visit); });
}

inline void writeInTiles(const Picture& picture, ImageSink& sink, int tileWidth = 37, int tileHeight = 21) {
  forEachTile(picture.window, tileWidth, tileHeight, [&](const Rect& tile) {
    sink.write({tile, picture.cropped(tile).pixels});
  });
}

inline Picture readExr(const std::filesystem::path& path) {
  Imf::InputFile file(path.c_str());
  const Imath::Box2i box = file.header().dataWindow();
  Picture picture{{box.min.x, box.min.y, box.max.x + 1, box.max.y + 1}};
  Imf::FrameBuffer buffer;
  Rgba& first = picture.pixels.front();
  for (const auto& [name, channel] : {std::pair{"R", &first.r}, {"G", &first.g}, {"B", &first.b}, {"A", &first.a}}) {
    buffer.insert(name, Imf::Slice::Make(Imf::FLOAT, channel, box, sizeof(Rgba)));
  }
  file.setFrameBuffer(buffer);
  file.readPixels(box.min.y, box.max.y);
  return picture;
}

/// The level, from 0 to 255 and not rounded, that the sRGB standard gives to linear `light`.
inline double srgbLevel(double light) {
  return 255 * (light > 0.0031308 ? 1.055 * std::pow(light, 1 / 2.4) - 0.055 : 12.92 * light);
}

}  // namespace olema
