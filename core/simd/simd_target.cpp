#include "core/simd/simd_target.h"

#include <fmt/format.h>
#include <hwy/highway.h>
#include <strings.h>

#include "core/error.h"

namespace olema {
namespace {

/// Found once, since Highway forgets the others when one is forced.
const std::vector<int64_t>& availableTargets() {
  static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

size_t currentTarget = 0;

}  // namespace

const std::vector<std::string>& availableSimdTargets() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> found;
    for (const int64_t target : availableTargets()) found.emplace_back(hwy::TargetName(target));
    return found;
  }();
  return names;
}

void useSimdTarget(const std::string& name) {
  const std::vector<std::string>& names = availableSimdTargets();
  const auto isNamed = [&](const char* other) { return strcasecmp(name.c_str(), other) == 0; };
  for (size_t i = 0; i < names.size(); ++i) {
    if (!isNamed(names[i].c_str()) && !(names[i] == "AVX3" && (isNamed("AVX512") || isNamed("AVX-512")))) continue;
    hwy::SetSupportedTargetsForTest(availableTargets()[i]);
    currentTarget = i;
    return;
  }
  throw InputError(fmt::format("no SIMD target '{}' here; this CPU runs {}", name, fmt::join(names, ", ")));
}

std::string currentSimdTarget() { return availableSimdTargets()[currentTarget]; }

}  // namespace olema
