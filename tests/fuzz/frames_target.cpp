// A list of frames rises, and is read back from the text that it is written as.
#include <algorithm>

#include "app/library/frame_list.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {

void checkFrameList(std::string_view bytes) {
  const std::vector<int> frames = parseFrameList(bytes);
  require(!frames.empty() && std::adjacent_find(frames.begin(), frames.end(), std::greater_equal()) == frames.end(),
          "frames rise");
  try {
    require(parseFrameList(formatFrameList(frames)) == frames, "a written list reads back the same");
  } catch (const InputError&) {
    require(false, "a written list can be read");
  }
}

}  // namespace olema
