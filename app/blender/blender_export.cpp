#include "app/blender/blender_export.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>
#include <system_error>

#include "app/file/atomic_file.h"
#include "app/file/process.h"
#include "app/file/text.h"

namespace olema {
namespace {

namespace fs = std::filesystem;

std::string lastLinesOf(std::string_view text) {
  constexpr size_t kMostBytes = 1500;
  if (text.size() > kMostBytes) text.remove_prefix(text.find('\n', text.size() - kMostBytes) + 1);
  return std::string(text.substr(0, text.find_last_not_of("\r\n ") + 1));
}

}  // namespace

BlenderExport::Folder::Folder(const fs::path& parent)
    : path(fs::absolute(parent) / (".olema-" + uniqueToken())),
      removal(
          [this] {
            if (mkdir(path.c_str(), S_IRWXU) == 0) return;
            throw std::system_error(errno, std::generic_category(), "cannot write in " + path.parent_path().string());
          },
          [this] { remove(); }) {}

void BlenderExport::Folder::remove() const {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

BlenderExport::BlenderExport(const InputPath& shot, const fs::path& parent, const std::string& name, const Report& warn)
    : name_(name), folder_(parent), originals_{shot.absolute()} {
  for (const auto& [file, text] : exporterFiles()) {
    AtomicFile script(folder_.path / "exporter" / file);
    script.write(text);
    script.commit();
  }
  runBlender(shot);
  for (const std::string& message : entriesOf("warnings")) {
    if (warn) warn(describeWarning({shot.name(), 0, 0, ""}, message));
  }
  for (const std::string& path : entriesOf("originals")) originals_.emplace_back(path);
}

void BlenderExport::runBlender(const InputPath& shot) const {
  const SourceLocation where{shot.name(), 0, 0, ""};
  // Our message for a file that cannot be read is plainer than Blender's.
  if (!fs::is_regular_file(shot.readable()) || fs::file_size(shot.readable()) < 4096) {
    if (FileBytes(shot, {}).bytes().starts_with(kGitLfsPointer)) throw InputError(where, kGitLfsMistake);
  }
  ProcessResult result;
  try {
    // Python's variables are those of the user's own Python, and would mislead Blender's.
    result = Process({"blender", "--background", "--factory-startup", "--disable-autoexec", "-noaudio",
                      "--python-exit-code", "1", "--python", folder_.path / "exporter" / "start.py", "--",
                      fs::absolute(shot.readable()), scene(), folder_.path},
                     "PYTHON")
                 .wait();
  } catch (const std::system_error& failure) {
    throw InputError(where, fmt::format("a .blend needs Blender, and 'blender' cannot be run from the PATH: {}",
                                        failure.code().message()));
  }
  if (const std::vector<std::string> mistakes = entriesOf("mistakes"); !mistakes.empty()) {
    throw InputError(where, mistakes.front());
  }
  if (result.status == 0 && fs::exists(scene())) return;
  throw InputError(where, fmt::format("Blender failed with status {}:\n{}", result.status,
                                      lastLinesOf(result.output + result.errors)));
}

/// Each ends with a null character.
std::vector<std::string> BlenderExport::entriesOf(const char* report) const {
  std::vector<std::string> entries;
  std::ifstream file(folder_.path / report);
  for (std::string entry; std::getline(file, entry, '\0');) entries.push_back(entry);
  return entries;
}

}  // namespace olema
