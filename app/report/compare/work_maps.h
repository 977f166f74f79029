// Where in the picture a rasterizer does its work.
#pragma once

#include <array>

#include "app/report/picture.h"

namespace olema {

/// In sRGB, as 0xRRGGBB. Each colour stands for four times as many tests a sample as the last, from 1.
constexpr std::array<uint32_t, 5> kHeatColors{0x2C1160, 0x8C2981, 0xDE4968, 0xFE9F6D, 0xFCFDBF};
/// In the order of AutoChoice.
constexpr std::array<uint32_t, 3> kKernelColors{0x009E73, 0xE69F00, 0x0072B2};
inline constexpr std::array kKernelNames{"nomotion", "interval", "interleave"};
constexpr uint32_t kImportantColor = 0xFFD23F;

/// Each grid's counts are spread over the path that it sweeps.
struct WorkMaps {
  Picture sampleTests;
  Picture autoChoice;  ///< The kernel that `auto` gives most of the hits to.
  Picture importance;  ///< The pixels that adaptive antialiasing samples in full, over a dim copy of the picture.
};

/// Renders the scene once more, so that the bookkeeping is in no timed run.
WorkMaps mapWork(const Scene& scene);

}  // namespace olema
