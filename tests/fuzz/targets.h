// Our parsers as functions of arbitrary bytes, for libFuzzer and for the seeded mutation test alike.
#pragma once

#include <span>
#include <string_view>

namespace olema {

/// Each `check` returns if the bytes are read well, and throws InputError if they are refused. Any other exception,
/// such as that of a property that does not hold, is a finding. `name` is that of its seeds and its dictionary too.
struct FuzzTarget {
  std::string_view name;
  void (*check)(std::string_view bytes);
};

std::span<const FuzzTarget> fuzzTargets();

/// Whether the target accepts the bytes.
bool isAccepted(const FuzzTarget& target, std::string_view bytes);

void checkExpression(std::string_view bytes);
void checkFrameList(std::string_view bytes);
void checkGltf(std::string_view bytes);
void checkMtl(std::string_view bytes);
void checkNpy(std::string_view bytes);
void checkObj(std::string_view bytes);
void checkPly(std::string_view bytes);
void checkPng(std::string_view bytes);
void checkScene(std::string_view bytes);
void checkStl(std::string_view bytes);
void checkYaml(std::string_view bytes);

}  // namespace olema
