// Long thin triangles, as CAD exports have, cost in proportion to their area and still meet.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

/// A slanted square that overfills the picture, cut into `strips` pairs of triangles.
Scene slatsOf(int strips, const std::string& light = "point, position: [0.5, 0, 3]") {
  std::string points, faces;
  for (int i = 0; i <= strips; ++i) {
    points += fmt::format("[-2, {0}, 0], [2, {0}, 0], ", 4.0 * i / strips - 2);
    if (i > 0) faces += fmt::format("[{0}, {1}, {3}], [{0}, {3}, {2}], ", 2 * i - 2, 2 * i - 1, 2 * i, 2 * i + 1);
  }
  return sceneFrom(fmt::format(R"(version: 2
image: {{resolution: [96, 96], samples: 16, filter: box}}
camera: {{position: [0, 0, 5], look_at: [0, 0, 0], fov: 25}}
lights: [{{type: {}, intensity: 20, shadows: false}}]
objects:
  - {{mesh: {{vertices: [{}], faces: [{}]}}, rotate: [0, 0, 25], material: {{specular: 0}}}}
)",
                               light, points, faces));
}

TEST(Slivers, LookLikeTheSurfaceThatTheyMake) {
  const Rendering whole(slatsOf(1));
  for (const int strips : {150, 600, 4000}) {
    const Rendering slats(slatsOf(strips));
    for (size_t i = 0; i < whole.pixels.size(); ++i) {
      ASSERT_EQ(slats.pixels[i].a, 1) << strips;
      ASSERT_NEAR(slats.pixels[i].g, whole.pixels[i].g, 0.01 * whole.pixels[i].g) << strips;
    }
  }
}

TEST(Slivers, TakeNoMoreMicropolygonsForBeingThinner) {
  const auto count = [](int strips) {
    return Rendering(slatsOf(strips, "distant, direction: [0, 0, -1]")).stats.counters.micropolygons;
  };
  EXPECT_LT(count(1600), 2 * count(200));
}

}  // namespace
}  // namespace olema
