#include "app/cli/progress.h"

#include <gtest/gtest.h>

namespace olema {
namespace {

TEST(Durations, ReadAsAClockFromAMinuteUp) {
  EXPECT_EQ(formatDuration(0.254), "0.25 s");
  EXPECT_EQ(formatDuration(42.4), "42 s");
  EXPECT_EQ(formatDuration(187), "3:07");
  EXPECT_EQ(formatDuration(3723), "1:02:03");
}

}  // namespace
}  // namespace olema
