#include "app/file/input_file.h"

#include <fmt/core.h>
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

/// Each end of a saved path is searched for, folder by folder, which takes the square of their number.
constexpr int kMostFoldersSearched = 32;

}  // namespace

InputPath InputPath::loggedTo(std::shared_ptr<ReadLog> log) const {
  InputPath logged = *this;
  if (workingFolder_.empty() && path_.is_relative()) logged.workingFolder_ = fs::current_path();
  logged.log_ = std::move(log);
  return logged;
}

InputPath InputPath::neighbour(const fs::path& name) const {
  InputPath other = *this;
  other.path_ = tidied(path_.parent_path() / name);
  return other;
}

fs::path InputPath::tidied(const fs::path& path) const {
  const auto isLink = [&](const fs::path& folder) {
    std::error_code ignored;
    return fs::is_symlink(
        snapshot_.empty() ? workingFolder_ / folder : snapshot_ / fs::absolute(folder).relative_path(), ignored);
  };
  fs::path tidy;
  for (const fs::path& part : path) {
    if (part == "." || part.empty() || (part == ".." && tidy == "/")) continue;
    if (part == ".." && tidy.has_filename() && tidy.filename() != ".." && !isLink(tidy)) {
      tidy = tidy.parent_path();
    } else {
      tidy /= part;
    }
  }
  return tidy.empty() ? "." : tidy;
}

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

fs::path InputPath::absolute() const { return tidied(fs::absolute(workingFolder_ / path_)); }

fs::path InputPath::readable() const {
  fs::path path = snapshot_.empty() ? workingFolder_ / path_ : snapshot_ / absolute().relative_path();
  if (log_) log_->note(path);
  return path;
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
  // A pipe does not know its size, so read until a read falls short.
  size_t filled = 0;
  while (filled == bytes_.size()) {
    bytes_.resize(std::max(size + 1, 2 * filled));
    filled += std::fread(&bytes_[filled], 1, bytes_.size() - filled, file.get());
    checkSize(filled);
  }
  if (std::ferror(file.get()) != 0) throw failure(std::generic_category().message(errno));
  bytes_.resize(filled);

  // Part of a mesh would parse as well as all of it.
  struct stat after {};
  if (S_ISREG(status.st_mode) && fstat(fileno(file.get()), &after) == 0 &&
      (after.st_size != status.st_size || after.st_mtim.tv_sec != status.st_mtim.tv_sec ||
       after.st_mtim.tv_nsec != status.st_mtim.tv_nsec)) {
    throw failure("it changed while it was being read");
  }
}

}  // namespace olema
