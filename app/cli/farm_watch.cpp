#include "app/cli/farm_watch.h"

#include <linux/magic.h>
#include <sys/vfs.h>

#include <algorithm>
#include <iterator>
#include <thread>

#include "app/cli/progress.h"

namespace olema {
namespace {

/// How long a file that another machine wrote may stay unseen. NFS remembers for up to a minute that it was absent.
double secondsToAppear(const std::filesystem::path& folder) {
  constexpr auto kLocal = std::to_array<uint32_t>(
      {EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, TMPFS_MAGIC, OVERLAYFS_SUPER_MAGIC});
  struct statfs system {};
  return statfs(folder.c_str(), &system) == 0 && std::ranges::count(kLocal, uint32_t(system.f_type)) > 0 ? 5 : 75;
}

/// Opening a folder makes an NFS client ask whether it has changed.
void refreshFolder(const std::filesystem::path& folder) {
  std::error_code ignored;
  std::ignore = std::filesystem::directory_iterator(folder, ignored);
}

}  // namespace

std::vector<int> watchFarm(SlurmJob& job, const SceneFile& scene, const OutputName& output, std::vector<int> frames,
                           bool quiet) {
  const FrameFiles files(scene, output);
  const std::filesystem::path folder = output.path().parent_path();
  Progress progress(output.path().string(), frames.size(), quiet);
  const Clock::time_point start = Clock::now();

  // In seconds from the start. Both kinds of question grow rarer, to spare the controller and the file server.
  double askAt = 1;
  std::optional<double> giveUpAt;
  for (double now = 0; !frames.empty() && now < giveUpAt.value_or(HUGE_VAL);) {
    std::this_thread::sleep_for(std::chrono::duration<double>(std::clamp(now / 20, 0.5, 15.0)));
    now = secondsSince(start);
    if (!giveUpAt && now >= askAt) {
      if (job.hasEnded()) giveUpAt = now + secondsToAppear(folder);
      askAt = now + std::clamp(now / 2, 10.0, 60.0);
    }
    refreshFolder(folder);
    std::vector<int> unfinished = files.survey(frames).unfinished, arrived;
    std::ranges::set_difference(frames, unfinished, std::back_inserter(arrived));
    progress.advance(double(arrived.size()));
    for (const int frame : arrived) progress.frameDone(frame, output.pathOf(frame).string());
    frames = std::move(unfinished);
  }
  if (frames.empty()) progress.finish();
  return frames;
}

}  // namespace olema
