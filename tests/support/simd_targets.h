// Runs a test on every SIMD target that this CPU has.
#pragma once

#include <gtest/gtest.h>

#include <string>

#include "core/simd/simd_target.h"

namespace olema {

/// Derive a suite from this, write its tests with TEST_P, and follow them with OLEMA_ON_EVERY_TARGET(Suite).
class SimdTargetTest : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { useSimdTarget(GetParam()); }
  void TearDown() override { useSimdTarget(availableSimdTargets().front()); }
};

#define OLEMA_ON_EVERY_TARGET(Suite)                                                      \
  INSTANTIATE_TEST_SUITE_P(Simd, Suite, testing::ValuesIn(olema::availableSimdTargets()), \
                           [](const auto& target) { return target.param; })

}  // namespace olema
