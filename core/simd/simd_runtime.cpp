// The few functions that Highway's dispatch calls, defined here so that the linker leaves its shared library out.
// Merely loading that library takes 5 ms, a thirtieth of a frame, as it calibrates a timer for benchmarks.
#include <hwy/targets.h>

#if HWY_ARCH_X86
// NOLINTBEGIN(readability-identifier-naming): the names are Highway's.
namespace hwy {
namespace {

#define OLEMA_CPU_HAS(feature) (__builtin_cpu_supports(feature) != 0)

/// F16C and VAES, which not every compiler can ask about, come with the features that they are listed beside.
int64_t detectTargets() {
  __builtin_cpu_init();
  const bool avx2 = OLEMA_CPU_HAS("avx2") && OLEMA_CPU_HAS("fma") && OLEMA_CPU_HAS("bmi2");
  const bool avx3 = avx2 && OLEMA_CPU_HAS("avx512vl") && OLEMA_CPU_HAS("avx512dq") && OLEMA_CPU_HAS("avx512bw");
  const bool avx3Dl = avx3 && OLEMA_CPU_HAS("avx512vbmi2") && OLEMA_CPU_HAS("avx512vnni") &&
                      OLEMA_CPU_HAS("avx512bitalg") && OLEMA_CPU_HAS("vpclmulqdq");
  return HWY_ENABLED_BASELINE | (avx2 ? HWY_AVX2 : 0) | (avx3 ? HWY_AVX3 : 0) | (avx3Dl ? HWY_AVX3_DL : 0);
}

int64_t forcedTargets = 0;
ChosenTarget chosenTarget;

}  // namespace

int64_t SupportedTargets() { return forcedTargets != 0 ? forcedTargets : detectTargets(); }

void SetSupportedTargetsForTest(int64_t targets) {
  forcedTargets = targets;
  chosenTarget.DeInit();
}

ChosenTarget& GetChosenTarget() { return chosenTarget; }

}  // namespace hwy
// NOLINTEND(readability-identifier-naming)
#endif
