#include "app/library/input_guard.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <utility>

namespace olema {

void InputGuard::check(std::string_view flag, const std::filesystem::path& output) {
  const FileIdentity existing = identityOf(output);
  if (!existing) return;
  if (!frames_.empty()) findInputs();
  if (!inputs_.contains(existing)) return;
  throw InputError(
      fmt::format("{}: the scene reads '{}', which would be lost; choose another name", flag, output.string()));
}

InputGuard::FileIdentity InputGuard::identityOf(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return std::pair(status.st_dev, status.st_ino);
}

void InputGuard::findInputs() {
  std::set<std::filesystem::path> paths;
  for (const int frame : std::exchange(frames_, {})) {
    try {
      for (auto& path : scene_.files({frame})) paths.insert(std::move(path));
    } catch (const InputError&) {
      // The job reports it when it reaches that frame, with those before it done.
      if (paths.empty()) throw;
    }
  }
  for (auto& path : scene_.imageFiles()) paths.insert(std::move(path));
  for (const auto& path : paths) inputs_.insert(identityOf(path));
}

}  // namespace olema
