#include "app/library/output_name.h"

#include <fmt/format.h>
#include <strings.h>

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

OutputName::OutputName(std::filesystem::path path)
    : path_(std::move(path)), format_(formatOf(path_)), numbered_(NumberedName::parse(path_.filename())) {
  if (isMovie() && numbered_) {
    throw InputError(
        fmt::format("-o: '{}': a movie is one file, so its name takes no frame number", path_.filename().string()));
  }
}

std::filesystem::path OutputName::pathOf(int frame) const {
  return numbered_ ? path_.parent_path() / numbered_->nameOf(frame) : path_;
}

void OutputName::checkHolds(const ImageSettings& image) const {
  if (format_ == Format::kExr || (!image.deep && image.passes.empty())) return;
  throw InputError(image.exrOnlyKey, fmt::format("'{}' cannot hold {}; name an .exr file instead", path_.string(),
                                                 image.deep ? "deep pixels" : "passes"));
}

}  // namespace olema
