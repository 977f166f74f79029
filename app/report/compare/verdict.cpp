#include "app/report/compare/verdict.h"

#include <fmt/format.h>

#include <algorithm>

namespace olema {
namespace {

/// Errors within the first factor look alike, and times within the second differ by the machine's noise.
constexpr double kLikeError = 1.15, kLikeTime = 1.1;

Standing takeBest(std::vector<Standing>& standings) {
  const double leastError = std::ranges::min(standings, {}, &Standing::error).error;
  const auto best = std::ranges::min_element(standings, {}, [&](const Standing& each) {
    return std::pair(each.error > leastError * kLikeError, each.seconds / (each.mode == "auto" ? kLikeTime : 1));
  });
  Standing taken = *best;
  standings.erase(best);
  return taken;
}

std::string contrast(const Standing& best, const Standing& other) {
  const double slower = other.seconds / best.seconds;
  const std::string time = slower > kLikeTime       ? fmt::format("takes {:.1f} times as long", slower)
                           : slower * kLikeTime < 1 ? fmt::format("is {:.1f} times as quick", 1 / slower)
                                                    : "takes about as long";
  const std::string error = other.error == best.error                ? "for the same picture"
                            : other.error <= best.error * kLikeError ? "with about the same error"
                            : best.error == 0                        ? "and is not exact"
                                              : fmt::format("with {:.1f} times the error", other.error / best.error);
  return fmt::format(" {} {}, {}.", other.mode, time, error);
}

}  // namespace

Verdict judge(std::vector<Standing> standings) {
  const Standing best = takeBest(standings);
  Verdict verdict{best.mode,
                  fmt::format("It takes {:.3f} s a frame, with an error of {:.2g}.", best.seconds, best.error), ""};
  bool rivalDiffers = false;
  while (!standings.empty()) {
    const Standing next = takeBest(standings);
    verdict.reason += contrast(best, next);
    if (verdict.rival.empty() || (!rivalDiffers && next.error != best.error)) verdict.rival = next.mode;
    rivalDiffers |= next.error != best.error;
  }
  return verdict;
}

}  // namespace olema
