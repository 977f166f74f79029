#include "app/file/atomic_file.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <cstdio>
#include <system_error>

namespace olema {

std::string uniqueToken() {
  uint64_t bits = 0;
  if (getentropy(&bits, sizeof bits) != 0) throw std::system_error(errno, std::generic_category(), "getentropy");
  return fmt::format("{:016x}", bits);
}

AtomicFile::AtomicFile(std::filesystem::path path)
    : path_(std::move(path)),
      temporaryPath_(path_.parent_path() / fmt::format(".olema-{}.tmp", uniqueToken())),
      removal_([this] { create(); }, [this] { unlink(temporaryPath_.c_str()); }) {}

AtomicFile::~AtomicFile() { unlink(temporaryPath_.c_str()); }

void AtomicFile::create() {
  std::error_code error;
  if (path_.has_parent_path()) std::filesystem::create_directories(path_.parent_path(), error);
  if (std::error_code absent; std::filesystem::is_directory(path_, absent)) {
    error = std::make_error_code(std::errc::is_a_directory);
  }
  errno = error.value();
  check(!error);
  descriptor_ = Descriptor(open(temporaryPath_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  check(descriptor_.isOpen());
}

void AtomicFile::reserve(size_t size) { fallocate(descriptor_.number(), FALLOC_FL_KEEP_SIZE, 0, off_t(size)); }

void AtomicFile::write(std::string_view bytes) { check(descriptor_.writeAll(bytes)); }

void AtomicFile::seek(size_t position) { check(lseek(descriptor_.number(), off_t(position), SEEK_SET) >= 0); }

void AtomicFile::commit() {
  check(descriptor_.close());
  // Renaming over a file makes ext4 send the new one to the disk there and then. Swapping the two is just as atomic,
  // and leaves the old one for the destructor to remove.
  if (renameat2(AT_FDCWD, temporaryPath_.c_str(), AT_FDCWD, path_.c_str(), RENAME_EXCHANGE) == 0) return;
  check(rename(temporaryPath_.c_str(), path_.c_str()) == 0);
}

void AtomicFile::check(bool succeeded) const {
  if (succeeded) return;
  const int reason = errno;
  throw std::system_error(reason, std::generic_category(), "cannot write " + path_.string());
}

}  // namespace olema
