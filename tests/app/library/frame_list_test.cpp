// Reading and writing lists of frames.
#include "app/library/frame_list.h"

#include <gmock/gmock.h>

#include <random>

#include "core/error.h"

namespace olema {
namespace {

using testing::ElementsAre;

TEST(FrameList, GivesEachFrameOnceAndInOrder) {
  EXPECT_THAT(parseFrameList("9-11,1,5,10"), ElementsAre(1, 5, 9, 10, 11));
  EXPECT_THAT(parseFrameList("1001-1006x2, 0010"), ElementsAre(10, 1001, 1003, 1005));
  EXPECT_THAT(parseFrameList("-3--1,0"), ElementsAre(-3, -2, -1, 0));
  EXPECT_THAT(parseFrameList("2147483646-2147483647x5"), ElementsAre(2147483646));
}

TEST(FrameList, MistakesAreRefusedByTheFlagsName) {
  for (const char* text : {"", "a", "1-", "1,", "1 2", "1.5", "5-1", "1-5x0", "1x2", "1-2000000000", "99999999999"}) {
    EXPECT_THAT([&] { parseFrameList(text); }, testing::ThrowsMessage<InputError>(testing::StartsWith("--frames: ")))
        << text;
  }
}

TEST(FrameList, RunsAreWrittenAsRanges) {
  EXPECT_EQ(formatFrameList(std::vector{1, 5, 6, 7, 10, 12, 14, 20}), "1,5-7,10-14x2,20");
}

TEST(FrameList, AnyListIsReadBackAsItWasWritten) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<int> frames{-10};
    for (int count = trial % 20; count > 0; --count) frames.push_back(frames.back() + 1 + int(random() % 3));
    ASSERT_EQ(parseFrameList(formatFrameList(frames)), frames);
  }
}

}  // namespace
}  // namespace olema
