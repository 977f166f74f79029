// Which of the compared modes to use, and why.
#pragma once

#include <string>
#include <vector>

namespace olema {

/// A mode's cost and error over all the frames.
struct Standing {
  std::string mode;
  double seconds = 0, error = 0;
};

struct Verdict {
  std::string mode;
  std::string reason;  ///< Whole sentences.
  std::string rival;   ///< The best of those that give another picture, if any does. Empty if there is no other mode.
};

/// The quickest of the modes that are about as accurate as any. `auto` wins a close race, since it needs no setting.
Verdict judge(std::vector<Standing> standings);

}  // namespace olema
