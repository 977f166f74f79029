#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

TEST(Examples, EachShowsSomethingLitInItsFirstAndLastFrames) {
  int scenes = 0;
  for (const auto& entry : std::filesystem::directory_iterator(OLEMA_SCENES)) {
    if (entry.path().extension() != ".yaml") continue;
    ++scenes;
    Engine engine;
    const auto file =
        engine.open(entry.path(), {.overrides = {{"image", "{resolution: [96, 54], samples: 4}", "--set"}}});
    for (const int frame : {file->firstFrame(), file->lastFrame()}) {
      const FrameImage picture = engine.render(*file, frame);
      EXPECT_GT(std::ranges::count_if(picture.pixels, [](const Rgba& pixel) { return pixel.g > 0.05F; }), 200)
          << entry.path() << ", frame " << frame;
    }
  }
  EXPECT_GT(scenes, 0);
}

}  // namespace
}  // namespace olema
