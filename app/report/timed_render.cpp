#include "app/report/timed_render.h"

#include "app/sequence/memory_use.h"
#include "app/sequence/progress.h"

namespace olema {
namespace {

TimedRender renderOnce(const Scene& scene) {
  TimedRender run{Picture(scene.image.dataWindow()), {}, 0, {}};
  // A new renderer has no topology to reuse, as in a run of the program.
  Renderer renderer;
  const bool peakIsOurs = resetPeakMemory();
  const int64_t memoryBefore = peakMemoryBytes();
  const Clock::time_point start = Clock::now();
  run.stats = renderer.render(scene, run.picture);
  run.seconds = secondsSince(start);
  if (peakIsOurs) run.memoryBytes = std::max<int64_t>(peakMemoryBytes() - memoryBefore, 0);
  return run;
}

}  // namespace

std::vector<TimedRender> renderInTurn(const std::vector<Scene>& scenes, int runs) {
  std::vector<TimedRender> quickest;
  quickest.reserve(scenes.size());
  for (const Scene& scene : scenes) quickest.push_back(renderOnce(scene));
  for (int run = 1; run < runs; ++run) {
    for (size_t i = 0; i < scenes.size(); ++i) {
      TimedRender again = renderOnce(scenes[i]);
      if (again.seconds < quickest[i].seconds) quickest[i] = std::move(again);
    }
  }
  return quickest;
}

}  // namespace olema
