#include "app/sequence/output_name.h"

#include <fmt/format.h>
#include <strings.h>

#include <cctype>

#include "core/error.h"

namespace olema {
namespace {

OutputName::Format formatOf(const std::filesystem::path& path) {
  const auto endsIn = [&](const char* extension) { return strcasecmp(path.extension().c_str(), extension) == 0; };
  if (endsIn(".exr")) return OutputName::Format::kExr;
  if (endsIn(".png")) return OutputName::Format::kPng;
  if (endsIn(".mp4")) return OutputName::Format::kMovie;
  throw InputError(fmt::format("-o: '{}' must end in .exr, .png or .mp4", path.string()));
}

}  // namespace

OutputName::OutputName(std::filesystem::path path) : path_(std::move(path)), format_(formatOf(path_)) {
  const std::string name = path_.filename().string();
  for (size_t i = 0; i < name.size();) {
    const Placeholder found = placeholderAt(name, i);
    if (found.length > 0) number_ = found;
    i += std::max<size_t>(found.length, 1);
  }
  if (isMovie() && number_.length > 0) {
    throw InputError(fmt::format("-o: '{}': a movie is one file, so its name takes no frame number", name));
  }
}

/// The name's ending has been checked, so looking a few characters past a `#` or `%` stays inside it.
OutputName::Placeholder OutputName::placeholderAt(const std::string& name, size_t start) {
  const auto at = [&](size_t offset) { return static_cast<unsigned char>(name[start + offset]); };
  if (at(0) == '#') {
    const size_t count = name.find_first_not_of('#', start) - start;
    return {start, count, count};
  }
  if (at(0) != '%') return {};
  if (at(1) == 'd' && std::isalpha(at(2)) == 0) return {start, 2, 1};  // But not `50%done`.
  if (at(1) == '0' && std::isdigit(at(2)) != 0 && at(3) == 'd') return {start, 4, size_t(at(2) - '0')};
  return {};
}

std::filesystem::path OutputName::pathOf(int frame) const {
  if (number_.length == 0) return path_;
  std::string name = path_.filename().string();
  name.replace(number_.start, number_.length, fmt::format("{:0{}}", frame, number_.digits));
  return path_.parent_path() / name;
}

void OutputName::checkHolds(const ImageSettings& image) const {
  if (format_ == Format::kExr || (!image.deep && image.passes.empty())) return;
  throw InputError(image.exrOnlyKey, fmt::format("'{}' cannot hold {}; name an .exr file instead", path_.string(),
                                                 image.deep ? "deep pixels" : "passes"));
}

}  // namespace olema
