// What the tests of the whole program share: a small scene in a folder of its own, and a way to run olema there.
#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "app/file/process.h"
#include "tests/support/scratch_folder.h"

namespace olema {

using Words = std::vector<std::string>;

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// A name that a shell, sbatch or ffmpeg would make something of, if it got the chance.
inline const std::string kAwkwardName = R"(a b'c"$(touch oops);`touch oops` \ *%j:é)";

class CommandTest : public testing::Test {
 protected:
  CommandTest() {
    putFile("card.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    putFile("scene.yaml", R"(
image: {resolution: [96, 64], samples: 4}
animation: {fps: 24, frames: [1, 4]}
camera: {aperture_radius: 0.1}
lights: [{type: distant, direction: [-1, -1, -1], intensity: 3}]
objects:
  - {name: ball, shape: sphere, translate: {keys: {0: [-1, 0, 0], 5: [1, 0, 0]}}}
  - {name: card, mesh: card.obj, translate: [0, 0, -2], scale: 2}
)");
  }

  static ProcessResult run(const Words& command, int wantedStatus = 0) {
    ProcessResult result = Process(command).wait();
    EXPECT_EQ(result.status, wantedStatus) << testing::PrintToString(command) << "\n" << result.errors;
    return result;
  }

  static Words renderCommand(const std::string& output, const Words& flags = {}) {
    return Words{OLEMA_PROGRAM, "render", "scene.yaml", "-o", output} + flags;
  }

  /// Returns what the program said.
  static std::string render(const std::string& output, const Words& flags = {}, int wantedStatus = 0) {
    return run(renderCommand(output, flags), wantedStatus).errors;
  }

 private:
  ScratchFolder folder_;
};

}  // namespace olema
