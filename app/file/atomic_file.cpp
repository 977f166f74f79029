#include "app/file/atomic_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/limits.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <cstdio>
#include <system_error>

namespace olema {
namespace {

/// Unlike `weakly_canonical`, this also follows a link whose target does not exist yet.
std::filesystem::path targetOf(std::filesystem::path path) {
  constexpr int kMostLinks = 40;  // The kernel's limit. It reports a loop when the file is created.
  std::error_code notALink;
  for (int i = 0; i < kMostLinks; ++i) {
    const std::filesystem::path next = std::filesystem::read_symlink(path, notALink);
    if (notALink) break;
    path = path.parent_path() / next;
  }
  return path;
}

}  // namespace

std::string uniqueToken() {
  uint64_t bits = 0;
  if (getentropy(&bits, sizeof bits) != 0) throw std::system_error(errno, std::generic_category(), "getentropy");
  return fmt::format("{:016x}", bits);
}

AtomicFile::AtomicFile(std::filesystem::path path)
    : path_(std::move(path)),
      target_(targetOf(path_)),
      temporaryPath_(target_.parent_path() / fmt::format(".olema-{}.tmp", uniqueToken())),
      removal_([this] { create(); }, [this] { unlink(temporaryPath_.c_str()); }) {}

AtomicFile::~AtomicFile() { unlink(temporaryPath_.c_str()); }

void AtomicFile::create() {
  std::error_code error;
  if (path_.has_parent_path()) std::filesystem::create_directories(path_.parent_path(), error);
  errno = error.value();
  check(!error);

  struct stat old {};
  const bool replaces = stat(path_.c_str(), &old) == 0;
  check(replaces || errno == ENOENT);
  errno = S_ISDIR(old.st_mode) ? EISDIR : ENOTSUP;  // A device or a pipe must not be replaced by a file.
  check(!replaces || S_ISREG(old.st_mode));
  // The old file may be private, so the new one is too until it is committed.
  descriptor_ =
      Descriptor(open(temporaryPath_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666));
  check(descriptor_.isOpen());
}

void AtomicFile::write(std::string_view bytes) {
  constexpr size_t kBytesWorthSending = 1 << 20;
  check(descriptor_.writeAll(bytes));
  unsentBytes_ += bytes.size();
  if (unsentBytes_ < kBytesWorthSending) return;
  // This does not wait. It lets the disk work during the render, which leaves `commit` little to wait for.
  sync_file_range(descriptor_.number(), 0, 0, SYNC_FILE_RANGE_WRITE);
  unsentBytes_ = 0;
}

void AtomicFile::seek(size_t position) { check(lseek(descriptor_.number(), off_t(position), SEEK_SET) >= 0); }

void AtomicFile::commit() {
  inheritPermissions();
  check(fsync(descriptor_.number()) == 0 || errno == EINVAL);  // Some file systems have no way to flush.
  check(descriptor_.close());
  check(rename(temporaryPath_.c_str(), target_.c_str()) == 0);
}

/// As far as the user's rights and the file system allow.
void AtomicFile::inheritPermissions() const {
  struct stat old {};
  if (stat(target_.c_str(), &old) != 0) return;
  const int file = descriptor_.number();
  const bool keepsGroup = fchown(file, old.st_uid, old.st_gid) == 0 || fchown(file, -1, old.st_gid) == 0;

  constexpr const char* kAccessList = "system.posix_acl_access";
  std::string list(XATTR_SIZE_MAX, 0);
  if (const ssize_t size = getxattr(target_.c_str(), kAccessList, list.data(), list.size()); size > 0) {
    fsetxattr(file, kAccessList, list.data(), size, 0);
  } else {
    fremovexattr(file, kAccessList);
  }
  // Another group gets no more than everyone had.
  const mode_t mode = old.st_mode & ACCESSPERMS;
  fchmod(file, keepsGroup ? mode : mode & (~S_IRWXG | (mode & S_IRWXO) << 3));
}

void AtomicFile::check(bool succeeded) const {
  if (succeeded) return;
  const int reason = errno;
  throw std::system_error(reason, std::generic_category(), "cannot write " + path_.string());
}

}  // namespace olema
