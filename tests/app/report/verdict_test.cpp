#include "app/report/compare/verdict.h"

#include <gtest/gtest.h>

namespace olema {
namespace {

TEST(Verdict, TakesTheQuickestOfTheAccurate) {
  const Verdict verdict = judge({{"nomotion", 0.5, 0.1}, {"interval", 3, 0.0095}, {"interleave", 1, 0.01}});
  EXPECT_EQ(verdict.mode, "interleave");
  EXPECT_EQ(verdict.rival, "interval");
  EXPECT_EQ(verdict.reason,
            "It takes 1.000 s a frame, with an error of 0.01. interval takes 3.0 times as long, with about the same "
            "error. nomotion is 2.0 times as quick, with 10.0 times the error.");
}

TEST(Verdict, GivesTheDefaultACloseRaceAndARivalThatLooksDifferent) {
  const Verdict verdict = judge({{"interleave", 1, 0.01}, {"auto", 1.05, 0.01}, {"interval", 2, 0.011}});
  EXPECT_EQ(verdict.mode, "auto");
  EXPECT_EQ(verdict.rival, "interval");
}

TEST(Verdict, HasNoRivalForOneMode) { EXPECT_EQ(judge({{"interval", 1, 0}}).rival, ""); }

}  // namespace
}  // namespace olema
