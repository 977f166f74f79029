#include "tests/fuzz/targets.h"

#include <array>

#include "core/error.h"
#include "tests/fuzz/properties.h"

namespace olema {

std::span<const FuzzTarget> fuzzTargets() {
  static constexpr auto kTargets = std::to_array<FuzzTarget>({
      {"expression", checkExpression},
      {"frames", checkFrameList},
      {"gltf", checkGltf},
      {"mtl", checkMtl},
      {"npy", checkNpy},
      {"obj", checkObj},
      {"ply", checkPly},
      {"png", checkPng},
      {"scene", checkScene},
      {"stl", checkStl},
      {"yaml", checkYaml},
  });
  return kTargets;
}

bool isAccepted(const FuzzTarget& target, std::string_view bytes) {
  try {
    target.check(bytes);
    return true;
  } catch (const InputError& error) {
    require(!error.message().empty(), "a refusal gives its cause");
    return false;
  }
}

}  // namespace olema
