#include "app/report/timed_render.h"

#include "app/library/clock.h"
#include "app/library/memory_use.h"
#include "app/report/compare/accumulation.h"

namespace olema {
namespace {

TimedRender renderOnce(const Trial& trial) {
  TimedRender run{Picture(trial.scene.image.dataWindow()), {}, 0, {}};
  // A new engine has no topology to reuse, as in a run of the program.
  Engine engine(Engine::kCallersThreads);
  const bool peakIsOurs = resetPeakMemory();
  const int64_t memoryBefore = peakMemoryBytes();
  const Clock::time_point start = Clock::now();
  run.stats = trial.accumulates ? accumulateFrames(trial.scene, run.picture) : engine.render(trial.scene, run.picture);
  run.seconds = secondsSince(start);
  if (peakIsOurs) run.memoryBytes = std::max<int64_t>(peakMemoryBytes() - memoryBefore, 0);
  return run;
}

}  // namespace

std::vector<TimedRender> renderInTurn(const std::vector<Trial>& trials, int runs) {
  std::vector<TimedRender> quickest;
  quickest.reserve(trials.size());
  for (const Trial& trial : trials) quickest.push_back(renderOnce(trial));
  for (int run = 1; run < runs; ++run) {
    for (size_t i = 0; i < trials.size(); ++i) {
      TimedRender again = renderOnce(trials[i]);
      if (again.seconds < quickest[i].seconds) quickest[i] = std::move(again);
    }
  }
  return quickest;
}

}  // namespace olema
