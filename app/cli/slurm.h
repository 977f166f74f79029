// Slurm job arrays, through the programs sbatch, squeue and scontrol.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace olema {

/// An array of no more tasks than this suits Slurm as it is installed.
constexpr int kUsualMostTasks = 1000;

/// The most tasks that this cluster allows in an array, or kUsualMostTasks if it will not say.
int mostTasksInAnArray();

/// The script of a job array with one task for each of `frameLists`, which runs `command` with `--frames=` that list.
/// The words of the command reach it unchanged, whatever they hold.
std::string jobArrayScript(const std::vector<std::string>& command, const std::vector<std::string>& frameLists);

class SlurmJob {
 public:
  /// Submits `script`, whose folder also takes the logs. Throws if sbatch is missing or refuses.
  SlurmJob(const std::filesystem::path& script, const std::vector<std::string>& sbatchArguments);

  [[nodiscard]] const std::string& id() const { return id_; }
  [[nodiscard]] std::filesystem::path logOf(size_t task) const;

  /// Whether no task is waiting or running. It bears with a controller that is briefly silent, and then throws.
  bool hasEnded();

 private:
  std::filesystem::path folder_;
  std::string id_;
  std::string cluster_;  ///< Empty for the local one.
  int failuresInARow_ = 0;
};

}  // namespace olema
