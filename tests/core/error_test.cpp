#include "core/error.h"

#include <gtest/gtest.h>

#include "core/spelling.h"

namespace olema {
namespace {

TEST(InputError, NamesWhatIsKnownOfThePlace) {
  EXPECT_STREQ(InputError({"a.yaml", 3, 7, "camera.fov"}, "too wide").what(), "a.yaml:3:7: camera.fov: too wide");
  EXPECT_STREQ(InputError({"a.obj", 3, 0, ""}, "no such vertex").what(), "a.obj:3: no such vertex");
  EXPECT_STREQ(InputError({"--samples", 0, 0, ""}, "not a square").what(), "--samples: not a square");
}

TEST(Spelling, SuggestsTheNearestNameOrListsThemAll) {
  EXPECT_EQ(suggestName("fvo", {"position", "fov", "up"}), "did you mean 'fov'?");
  EXPECT_EQ(suggestName("baseColour", {"base_color", "metallic"}), "did you mean 'base_color'?");
  EXPECT_EQ(suggestName("zebra", {"fov", "up"}), "expected one of fov, up");
}

TEST(Spelling, ShorteningCutsNoCharacter) {
  const std::vector<std::string> expected{"", "a", "a", "aé", "aé", "aé", "aé€", "aé€"};
  for (size_t bytes = 0; bytes < expected.size(); ++bytes) EXPECT_EQ(firstCharacters("aé€", bytes), expected[bytes]);
}

}  // namespace
}  // namespace olema
