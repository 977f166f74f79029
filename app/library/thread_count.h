// How many threads a job should use.
#pragma once

#include <filesystem>
#include <optional>

namespace olema {

constexpr int kMaxThreads = 1024;

/// The cores' worth of time that this process's control groups grant it, rounded up; none if they set no limit.
/// `root` stands for the root of the file system.
std::optional<int> cpuQuota(const std::filesystem::path& root = "/");

/// SLURM_CPUS_PER_TASK if that is set, or else the cores that the process may use, within its container's CPU quota.
int defaultThreadCount();

}  // namespace olema
