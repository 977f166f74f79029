// `olema study`: the rasterization papers' experiments, on this machine.
#pragma once

#include <optional>
#include <string>

namespace olema {

struct StudyArguments {
  std::string folder;
  bool quick = false;
  std::optional<std::string> simd;
};

void runStudy(const StudyArguments& arguments);

}  // namespace olema
