#include "app/library/thread_count.h"

#include <tbb/info.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>

namespace olema {
namespace {

namespace fs = std::filesystem;

/// In cores. Where there is no limit, cgroup v2 says `max` and v1 says -1.
double quotaOf(const fs::path& group) {
  double quota = 0, period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

}  // namespace

std::optional<int> cpuQuota(const fs::path& root) {
  double least = HUGE_VAL;
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is ID:CONTROLLERS:PATH, and that of cgroup v2 names no controller.
  for (std::string id, controllers, path;
       std::getline(groups, id, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    // A group's ancestors limit it too, and a container sees its own group as the top one.
    fs::path group = root / "sys/fs/cgroup" / (controllers.empty() ? "" : "cpu");
    least = std::min(least, quotaOf(group));
    for (const fs::path& part : fs::path(path).relative_path()) least = std::min(least, quotaOf(group /= part));
  }
  return least < kMaxThreads ? std::optional(int(std::ceil(least))) : std::nullopt;
}

int defaultThreadCount() {
  const char* granted = std::getenv("SLURM_CPUS_PER_TASK");
  const long count = granted != nullptr ? std::strtol(granted, nullptr, 10) : 0;
  if (count > 0) return int(std::min<long>(count, kMaxThreads));
  return std::min(tbb::info::default_concurrency(), cpuQuota().value_or(kMaxThreads));
}

}  // namespace olema
