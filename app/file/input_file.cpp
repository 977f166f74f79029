#include "app/file/input_file.h"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <set>
#include <system_error>

#include "app/file/text.h"

namespace olema {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMapFromBytes = 32 << 10;
/// Each end of a saved path is searched for, folder by folder, which takes the square of their number.
constexpr int kMostFoldersSearched = 32;

/// Removes `..`, unless that loses the file, as it does after a symbolic link to a folder.
fs::path tidied(const fs::path& path) {
  fs::path normal = path.lexically_normal();
  std::error_code ignored;
  return normal != path && !fs::exists(normal, ignored) && fs::exists(path, ignored) ? path : normal;
}

}  // namespace

InputPath InputPath::neighbour(const fs::path& name) const { return {tidied(path_.parent_path() / name), snapshot_}; }

InputPath InputPath::neighbourAsSaved(std::string name) const {
  if (InputPath exact = neighbour(name); exact.exists()) return exact;
  std::ranges::replace(name, '\\', '/');
  if (std::ranges::count(name, '/') > kMostFoldersSearched) return neighbour(name);
  for (size_t start = 0; start < name.size(); start = std::min(name.find('/', start), name.size()) + 1) {
    if (InputPath found = neighbourInAnyCase(name.substr(start)); found.exists()) return found;
  }
  return neighbour(name);
}

InputPath InputPath::neighbourInAnyCase(const fs::path& name) const {
  fs::path found;
  for (const fs::path& part : name) {
    std::string chosen = part.string();
    if (!neighbour(found / part).exists()) {
      std::error_code ignored;
      std::set<std::string> alike;
      for (const auto& entry : fs::directory_iterator(neighbour(found / ".").readable(), ignored)) {
        const std::string other = entry.path().filename().string();
        if (lowerCase(other) == lowerCase(chosen)) alike.insert(other);
      }
      if (!alike.empty()) chosen = *alike.begin();
    }
    found /= chosen;
  }
  return neighbour(found);
}

bool InputPath::exists() const {
  std::error_code ignored;
  return fs::exists(readable(), ignored);
}

std::string InputPath::extension() const { return lowerCase(path_.extension().string()); }

fs::path InputPath::absolute() const { return tidied(fs::current_path() / path_); }

fs::path InputPath::readable() const {
  return snapshot_.empty() ? path_ : snapshot_ / absolute().lexically_normal().relative_path();
}

FileBytes::FileBytes(const InputPath& path, const SourceLocation& askedAt, size_t mostBytes) {
  const auto failure = [&](const std::string& reason) {
    return InputError(askedAt, fmt::format("cannot read {}: {}", path.name(), reason));
  };
  const auto close = [](FILE* file) { std::fclose(file); };
  const std::unique_ptr<FILE, decltype(close)> file(std::fopen(path.readable().c_str(), "rbe"));
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0) {
    const std::string cause = std::generic_category().message(errno);
    throw failure(cause +
                  (path.name().find("~/") != std::string::npos ? "; write out the folder that ~ stands for" : ""));
  }
  if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) throw failure("it is a device, not a file");

  if (!S_ISREG(status.st_mode)) mostBytes = std::min(mostBytes, kMostPipeBytes);
  const auto checkSize = [&](size_t bytes) {
    if (bytes > mostBytes) throw failure(fmt::format("it is larger than the limit of {} MB", mostBytes / 1'000'000));
  };
  const auto size = size_t(status.st_size);
  checkSize(size);
  if (S_ISREG(status.st_mode) && size >= kMapFromBytes) {
    void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, fileno(file.get()), 0);
    if (start != MAP_FAILED) {
      mapped_ = {static_cast<const char*>(start), size};
      return;
    }
  }
  // A pipe does not know its size, so read until a read falls short.
  size_t filled = 0;
  while (filled == copied_.size()) {
    copied_.resize(std::max(size + 1, 2 * filled));
    filled += std::fread(&copied_[filled], 1, copied_.size() - filled, file.get());
    checkSize(filled);
  }
  if (std::ferror(file.get()) != 0) throw failure(std::generic_category().message(errno));
  copied_.resize(filled);
}

FileBytes::~FileBytes() {
  if (!mapped_.empty()) munmap(const_cast<char*>(mapped_.data()), mapped_.size());
}

}  // namespace olema
