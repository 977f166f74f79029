#include "app/cli/slurm.h"

#include <fmt/format.h>

#include <sstream>
#include <stdexcept>
#include <system_error>

#include "app/cli/progress.h"
#include "app/file/process.h"

namespace olema {
namespace {

std::string replaced(const std::string& text, char special, std::string_view replacement) {
  std::string result;
  for (const char& letter : text) result += letter == special ? replacement : std::string_view(&letter, 1);
  return result;
}

/// Inside single quotes a shell gives no meaning to anything but the closing quote.
std::string quoteForShell(const std::string& word) { return "'" + replaced(word, '\'', R"('\'')") + "'"; }

/// Slurm puts no task's number into a path that holds a backslash, so there the tasks must share a log.
bool sharesOneLog(const std::filesystem::path& folder) { return folder.string().find('\\') != std::string::npos; }

std::filesystem::path logPath(const std::filesystem::path& folder, const std::string& task) {
  return folder / (sharesOneLog(folder) ? "tasks.log" : "task-" + task + ".log");
}

std::string logPattern(const std::filesystem::path& folder) {
  return logPath(sharesOneLog(folder) ? replaced(folder, '\\', R"(\\)") : replaced(folder, '%', "%%"), "%a");
}

}  // namespace

int mostTasksInAnArray() {
  try {
    std::istringstream settings(Process({"scontrol", "show", "config"}).wait().output);
    for (std::string word; settings >> word;) {
      if (int size = 0; word == "MaxArraySize" && settings >> word >> size && size > 0) return size;
    }
  } catch (const std::system_error&) {
    return kUsualMostTasks;  // A dry run needs no Slurm.
  }
  return kUsualMostTasks;
}

std::string jobArrayScript(const std::vector<std::string>& command, const std::vector<std::string>& frameLists) {
  // Tasks are numbered from 0, not by frame, since Slurm refuses large numbers. No text of the user's may go into an
  // #SBATCH line, where quoting works differently.
  std::string script = fmt::format(R"(#!/bin/sh
#SBATCH --job-name=olema
#SBATCH --array=0-{}
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append

case "$SLURM_ARRAY_TASK_ID" in
)",
                                   frameLists.size() - 1);
  for (size_t task = 0; task < frameLists.size(); ++task) {
    script += fmt::format("  {}) frames={} ;;\n", task, frameLists[task]);
  }
  script += "  *) echo \"there is no task '$SLURM_ARRAY_TASK_ID'\" >&2; exit 2 ;;\nesac\n\nexec";
  for (const std::string& word : command) script += " " + quoteForShell(word) + " \\\n ";
  return script + " \"--frames=$frames\"\n";
}

SlurmJob::SlurmJob(const std::filesystem::path& script, const std::vector<std::string>& sbatchArguments)
    : folder_(script.parent_path()) {
  std::vector<std::string> command{"sbatch", "--parsable", "--chdir=" + folder_.string(),
                                   "--output=" + logPattern(folder_)};
  command.insert(command.end(), sbatchArguments.begin(), sbatchArguments.end());
  command.push_back(script.string());
  // SBATCH_ARRAY_INX would override the script's list of tasks.
  const ProcessResult result = Process(command, "SBATCH_ARRAY_").wait();

  // It answers `ID` or `ID;CLUSTER`.
  std::istringstream answer(result.output.substr(0, result.output.find('\n')));
  std::getline(answer, id_, ';');
  std::getline(answer, cluster_);
  if (result.status != 0 || id_.empty()) throw std::runtime_error("sbatch submitted no job\n" + result.errors);
  if (!result.errors.empty()) printMessage(result.errors);
}

std::filesystem::path SlurmJob::logOf(size_t task) const { return logPath(folder_, std::to_string(task)); }

bool SlurmJob::hasEnded() {
  constexpr int kMostFailuresInARow = 10;
  std::vector<std::string> command{"squeue", "--noheader", "--format=%i", "--jobs=" + id_};
  if (!cluster_.empty()) command.push_back("--clusters=" + cluster_);
  // Variables such as SQUEUE_PARTITION and SQUEUE_STATES would hide the job, or show it after its end.
  const ProcessResult result = Process(command, "SQUEUE_").wait();
  if (result.status == 0) {
    failuresInARow_ = 0;
    return result.output.find(id_) == std::string::npos;
  }
  // Slurm forgets a job a few minutes after it ends.
  if (result.errors.find("Invalid job id") != std::string::npos) return true;
  if (++failuresInARow_ < kMostFailuresInARow) return false;
  throw std::runtime_error(fmt::format("lost sight of job {}, which may still be running\n{}", id_, result.errors));
}

}  // namespace olema
