// What the name given to `-o` asks for.
#pragma once

#include <filesystem>
#include <optional>

#include "app/file/numbered_name.h"
#include "core/scene/settings.h"

namespace olema {

/// In the file's name, but not its folders', the last `####`, `%04d` or `%d` stands for the frame's number.
class OutputName {
 public:
  enum class Format { kExr, kPng, kMovie };

  /// Throws InputError for an unknown ending, or a movie with a frame number.
  explicit OutputName(std::filesystem::path path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] Format format() const { return format_; }
  [[nodiscard]] bool isMovie() const { return format_ == Format::kMovie; }
  [[nodiscard]] bool holdsManyFrames() const { return isMovie() || numbered_; }

  [[nodiscard]] std::filesystem::path pathOf(int frame) const;
  /// Throws InputError if the format cannot hold what `image` asks for.
  void checkHolds(const ImageSettings& image) const;

 private:
  std::filesystem::path path_;
  Format format_;
  std::optional<NumberedName> numbered_;
};

}  // namespace olema
