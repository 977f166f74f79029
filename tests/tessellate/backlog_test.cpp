#include <gtest/gtest.h>

#include "tessellate/adaptive/backlog.h"
#include "tests/support/cages.h"
#include "tests/support/stage.h"
#include "tests/tessellate/tessellation.h"

namespace olema {
namespace {

/// A patch's face and corners.
using Names = std::vector<std::array<int, 9>>;

void addNames(const Batch& batch, Names& names) {
  for (const Patch& patch : batch.patches) {
    const auto& [a, b, c, d] = patch.corners;
    names.push_back({patch.face, a.x, a.y, b.x, b.y, c.x, c.y, d.x, d.y});
  }
}

/// Splits with the left of the picture hidden, adds every other batch to the backlog, and splits that with nothing
/// hidden.
struct TwoRuns {
  explicit TwoRuns(const Scene& scene) {
    Tessellation tessellation(scene);
    tessellation.forEachBatch([&](const Batch& batch) { addNames(batch, all); });

    const Instance* const instance = &tessellation.instance();
    const auto splitter = std::make_unique<Splitter>();
    splitter->start({&instance, 1}, [&](const ScreenBound& bound) { return bound.pixels.x1 < scene.image.width / 2; });
    const ScreenBound whole = Extent(*instance, 0).onScreen();
    splitter->add(0, whole);
    splitter->onCull([&](const Splitter::Part& part) { backlog.add(part); });
    Batch batch;
    for (int i = 0; splitter->next(batch); ++i) {
      i % 2 == 0 ? backlog.add({whole, batch.instance, 0, batch.patches}) : addNames(batch, first);
    }
    const auto nothingIsHidden = [](const ScreenBound&) { return false; };
    splitter->start({&instance, 1}, nothingIsHidden);
    backlog.requeue(*splitter, nothingIsHidden);
    while (splitter->next(batch)) addNames(batch, second);
    for (Names* names : {&all, &first, &second}) std::ranges::sort(*names);
  }

  Backlog backlog;
  Names all, first, second;
};

TEST(Backlog, RequeuesExactlyWhatWasCulledOrAdded) {
  Scene scene = emptyStage(1024, 768);
  scene.objects = {objectOf(randomClosedCage(1, 6), Subdivision::kCatmullClark, glowing())};
  const TwoRuns runs(scene);
  EXPECT_GT(runs.first.size(), 10);
  EXPECT_LT(runs.first.size(), runs.all.size() / 2);
  EXPECT_FALSE(runs.backlog.overflowed());
  Names both;
  std::ranges::merge(runs.first, runs.second, std::back_inserter(both));
  EXPECT_TRUE(both == runs.all);
}

TEST(Backlog, OverflowsAndHoldsNothingOnceThereIsTooMuch) {
  Scene scene = emptyStage();
  scene.objects = {objectOf(sheetMesh(600), Subdivision::kNone, glowing())};
  const TwoRuns runs(scene);
  EXPECT_FALSE(runs.first.empty());
  EXPECT_TRUE(runs.backlog.overflowed());
  EXPECT_TRUE(runs.second.empty());
}

}  // namespace
}  // namespace olema
