// How frames overlap, and what becomes of them when one fails.
#include "app/library/sequence.h"

#include <gmock/gmock.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "app/library/frame_list.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

constexpr int kThreads = 4;

class Sequences : public testing::Test {
 protected:
  class Writer : public FrameWriter {
   public:
    Writer(Sequences& test, int frame) : test_(test), frame_(frame) {
      EXPECT_LE(++test.writersAlive, 2 * framesAtOnce({.width = 16, .height = 16}, kThreads) + 1);
    }
    ~Writer() override { --test_.writersAlive; }
    void write(const RegionPixels&) override {
      if (frame_ >= test_.firstFailure) throw std::runtime_error(std::to_string(frame_));
    }
    void finish() override {
      EXPECT_EQ(tbb::this_task_arena::current_thread_index(), int(tbb::task_arena::not_initialized))
          << "a rendering thread";
      test_.finished.push_back(frame_);
    }

   private:
    Sequences& test_;
    int frame_;
  };

  void run() {
    putFile("scene.yaml", "image: {resolution: [16, 16]}\nobjects: [{shape: sphere}]\n");
    const SceneFile scene("scene.yaml", {.rasterizerNames = rasterizerNames()});
    const Sequence sequence{
        .frames = frameRange(1, 40),
        .makeWriter = [&](const Scene& frame) { return std::make_unique<Writer>(*this, frame.frame); },
        .finishInOrder = true,
        .onFrame = [&](const FrameReport& report) { reported.push_back(report.frame); }};
    Renderer renderer;
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, kThreads);
    tbb::task_arena(kThreads).execute([&] { renderSequence(sequence, scene, renderer); });
  }

  ScratchFolder folder;
  int firstFailure = 1000;
  std::atomic<int> writersAlive = 0;
  std::vector<int> finished, reported;
};

TEST_F(Sequences, FramesAreFinishedInOrderWithFewUnderWay) {
  run();
  EXPECT_EQ(finished, frameRange(1, 40));
  EXPECT_EQ(reported, finished);
}

TEST_F(Sequences, TheEarliestFailureIsThrownAndCostsNoFrameBeforeIt) {
  firstFailure = 17;
  EXPECT_THAT([&] { run(); }, testing::ThrowsMessage<std::runtime_error>(testing::StrEq("17")));
  EXPECT_EQ(finished, frameRange(1, 16));
  EXPECT_EQ(writersAlive, 0);
}

TEST(FramesAtOnce, LargeFramesGoInPairsAndSmallOnesFillEveryThread) {
  EXPECT_EQ(framesAtOnce({.width = 1920, .height = 1080}, 16), 2);
  EXPECT_GE(framesAtOnce({.width = 64, .height = 64}, 16), 16);
}

}  // namespace
}  // namespace olema
