#include "core/simd/simd_target.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/error.h"

namespace olema {
namespace {

std::string targetCalled(const std::string& name) {
  std::string chosen;
  try {
    useSimdTarget(name);
    chosen = currentSimdTarget();
  } catch (const InputError&) {
    chosen = "refused";
  }
  useSimdTarget(availableSimdTargets().front());
  return chosen;
}

TEST(SimdTarget, Avx512HasItsUsualNamesWhereTheCpuRunsIt) {
  const bool runsHere = std::ranges::count(availableSimdTargets(), "AVX3") > 0;
  for (const char* name : {"avx3", "AVX512", "avx-512"}) EXPECT_EQ(targetCalled(name), runsHere ? "AVX3" : "refused");
  EXPECT_EQ(targetCalled("avx1024"), "refused");
}

}  // namespace
}  // namespace olema
