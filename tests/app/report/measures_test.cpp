// What `compare` reads from its arguments, and what it measures in a picture.
#include <gtest/gtest.h>

#include "app/report/compare/mode.h"
#include "app/report/compare/work_maps.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

TEST(Modes, KeepSeparatorsInsideAValue) {
  const std::vector<Mode> modes = parseModes("auto:interleave={tile: 4, permute: false}, repack");
  ASSERT_EQ(modes.size(), 2);
  EXPECT_EQ(modes[0].overrides.back().path, "render.interleave");
  EXPECT_EQ(modes[0].overrides.back().yaml, "{tile: 4, permute: false}");
  EXPECT_EQ(modes[1].name, "repack");
}

TEST(Modes, HaveFilesOfTheirOwnInsideTheFolder) {
  const std::vector<Mode> modes = parseModes("auto:a=../b,auto:a=./.b");
  EXPECT_NE(modes[0].fileStem, modes[1].fileStem);
  EXPECT_EQ(modes[0].fileStem.find_first_of("./:"), std::string::npos);
}

TEST(Picture, ErrorIsOverColourAlone) {
  const Picture black({3, 5, 5, 6});
  Picture other = black;
  other.write({{4, 5, 5, 6}, std::array{Rgba{2, -4, 2, 9}}});
  EXPECT_DOUBLE_EQ(rootMeanSquareError(black, other), 2);
}

TEST(WorkMaps, TellAStillObjectFromAMovingOneAndFromNothing) {
  const ScratchFolder folder;
  putFile("scene.yaml", R"(
image: {resolution: [128, 64]}
objects:
  - {shape: sphere, translate: [-2, 0, 0]}
  - {shape: sphere, translate: {keys: {0: [2, -1, 0], 2: [2, 1, 0]}}}
)");
  WorkMaps maps = mapWork(SceneFile("scene.yaml", {}).at(1));
  constexpr Rgba kBlack{0, 0, 0, 1};
  for (Picture* map : {&maps.sampleTests, &maps.autoChoice}) {
    EXPECT_EQ(map->at(64, 2), kBlack);
    EXPECT_NE(map->at(28, 32), kBlack);
    EXPECT_NE(map->at(100, 32), kBlack);
  }
  EXPECT_EQ(maps.autoChoice.at(28, 32), maps.autoChoice.at(22, 26));
  EXPECT_NE(maps.autoChoice.at(28, 32), maps.autoChoice.at(100, 32));
}

}  // namespace
}  // namespace olema
