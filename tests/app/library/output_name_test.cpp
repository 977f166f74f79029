// Frame numbers in file names.
#include "app/library/output_name.h"

#include <gtest/gtest.h>

#include "core/error.h"

namespace olema {
namespace {

std::string nameOf(const std::string& pattern, int frame) { return OutputName(pattern).pathOf(frame); }

TEST(OutputName, TheLastPlaceholderBecomesThePaddedNumber) {
  EXPECT_EQ(nameOf("frames/a.####.exr", 7), "frames/a.0007.exr");
  EXPECT_EQ(nameOf("a.%03d.png", 12345), "a.12345.png");
  EXPECT_EQ(nameOf("a%d.EXR", 7), "a7.EXR");
  EXPECT_EQ(nameOf("take#2.%04d.exr", -7), "take#2.-007.exr");
}

TEST(OutputName, FoldersAndOtherPercentSignsStayText) {
  for (const char* name : {"####/%04d/a.exr", "50%done %s%n{}.png", "my%20dog%.exr", "%0.exr"}) {
    EXPECT_FALSE(OutputName(name).holdsManyFrames()) << name;
    EXPECT_EQ(nameOf(name, 7), name);
  }
}

TEST(OutputName, UnknownEndingsAndNumberedMoviesAreRefused) {
  for (const char* name : {"", "a", "a.jpg", "a.exr/", "a.####", "a.####.mp4"}) {
    EXPECT_THROW(nameOf(name, 1), InputError) << name;
  }
}

}  // namespace
}  // namespace olema
