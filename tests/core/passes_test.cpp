#include "core/scene/passes.h"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <string>

namespace olema {
namespace {

TEST(Cryptomatte, AnIdIsTheNamesMurmurHash) {
  const auto bits = [](std::string_view name) { return std::bit_cast<uint32_t>(cryptomatteId(name)); };
  EXPECT_EQ(bits("card"), 0xf16040d1);
  EXPECT_EQ(bits("hello"), 0x248bfa47);
  EXPECT_EQ(bits("The quick brown fox jumps over the lazy dog"), 0x2e4ff723);
  EXPECT_EQ(bits("\xff\xff\xff\xff"), 0x76293b50);
}

TEST(Cryptomatte, EveryIdIsANormalFloat) {
  EXPECT_TRUE(std::isnormal(cryptomatteId("")));
  for (int i = 0; i < 5000; ++i) ASSERT_TRUE(std::isnormal(cryptomatteId(std::to_string(i)))) << i;
}

}  // namespace
}  // namespace olema
