// The library, as a front end uses it.
#include "app/library/engine.h"

#include <gmock/gmock.h>

#include <csignal>

#include "tests/support/picture.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

const std::string kLitCard = R"(
image: {resolution: [24, 16], samples: 4, pixel_type: float}
lights: [{type: ambient}]
objects: [{mesh: card.obj, subdivision: none}]
)";

class Engines : public testing::Test {
 protected:
  Engines() {
    std::filesystem::create_directory("set");
    putFile("set/card.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    putFile("set/a.yaml", kLitCard);
  }

  ScratchFolder folder;
  Engine engine{2};
};

TEST_F(Engines, ASceneInMemoryRendersToMemoryAsItsFileDoesToAFile) {
  const FrameImage image = engine.render(*engine.open(SceneSource::fromText(kLitCard, "set/unsaved.yaml")), 1);
  engine.render(*engine.open("set/a.yaml"), FileJob{{OutputName("out.exr")}, {1}});
  EXPECT_TRUE(readExr("out.exr").pixels == image.pixels);
  EXPECT_EQ(image.pixels[image.indexOf(12, 8)].a, 1);
}

TEST_F(Engines, MistakesInMemoryHaveTheirLines) {
  const auto source = SceneSource::fromText("objects:\n- {shape: cube, scael: 2, material: {emission: foo}}", "text");
  const CheckReport report = engine.check(source);
  ASSERT_EQ(report.mistakes.size(), 2);
  EXPECT_THAT(report.mistakes[0].what(), testing::StartsWith("text:2:17: "));
  EXPECT_EQ(report.summary, "");
  EXPECT_THROW(engine.open(source), InputError);
  EXPECT_THAT(engine.check("set/a.yaml").summary, testing::HasSubstr("24x16"));
}

TEST_F(Engines, LeaveSignalsAndTheLimitOnThreadsAlone) {
  const auto limit = [] { return tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism); };
  const size_t before = limit();
  FileJob job{{OutputName("out.png")}, {1}};
  job.onFrame = [&](const FrameReport&) { EXPECT_EQ(limit(), before); };
  Engine(1).render(*engine.open("set/a.yaml"), job);
  for (const int number : {SIGINT, SIGTERM}) {
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
    EXPECT_EQ(sigismember(&blocked, number), 0);
  }
}

TEST(CpuQuota, IsTheTightestOfTheGroupAndItsAncestorsInEitherVersion) {
  const ScratchFolder folder;
  for (const char* made : {"proc/self", "sys/fs/cgroup/a/b", "sys/fs/cgroup/cpu"}) {
    std::filesystem::create_directories(made);
  }
  putFile("proc/self/cgroup", "0::/a/b\n");
  putFile("sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  EXPECT_EQ(cpuQuota("."), std::nullopt);
  putFile("sys/fs/cgroup/a/cpu.max", "250000 100000\n");
  EXPECT_EQ(cpuQuota("."), 3);
  putFile("sys/fs/cgroup/a/b/cpu.max", "5000 100000\n");
  EXPECT_EQ(cpuQuota("."), 1);

  putFile("proc/self/cgroup", "5:cpuset:/a\n4:cpu,cpuacct:/docker/1234\n");
  putFile("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  putFile("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(cpuQuota("."), std::nullopt);
  putFile("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000\n");
  EXPECT_EQ(cpuQuota("."), 2);
}

}  // namespace
}  // namespace olema
