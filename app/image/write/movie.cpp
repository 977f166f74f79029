#include "app/image/write/movie.h"

#include <OpenEXR/ImfFramesPerSecond.h>
#include <fmt/format.h>

#include <stdexcept>
#include <system_error>

#include "app/image/write/pixel_formats.h"

namespace olema {
namespace {

constexpr size_t kMoviePixelBytes = 4;

std::string filters(int width, int height) {
  const int right = width % 2, bottom = height % 2;
  // Left to themselves, ffmpeg converts with one colour matrix and players convert back with another.
  return fmt::format(
      "pad={}:{},fillborders=right={}:bottom={}:mode=smear,scale=out_color_matrix=bt709:flags=accurate_rnd",
      width + right, height + bottom, right, bottom);
}

std::vector<std::string> ffmpegCommand(const std::filesystem::path& path, const Rect& window, double framesPerSecond) {
  const Imf::Rational rate = Imf::guessExactFps(framesPerSecond);
  // clang-format off
  return {"ffmpeg", "-loglevel", "error", "-xerror",
          "-f", "rawvideo", "-pixel_format", "rgba",
          "-video_size", fmt::format("{}x{}", window.width(), window.height()),
          "-framerate", fmt::format("{}/{}", rate.n, rate.d),
          "-i", "pipe:0",
          "-vf", filters(window.width(), window.height()),
          "-c:v", "libx264", "-preset", "veryfast", "-crf", "17", "-pix_fmt", "yuv420p",
          "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", "-color_range", "tv",
          "-movflags", "+faststart", "-f", "mp4",
          "-y", "file:" + path.string()};  // Without the prefix, a name could pass for an option or an address.
  // clang-format on
}

}  // namespace

class Movie::Frame : public FrameWriter {
 public:
  explicit Frame(Movie& movie) : movie_(movie), bytes_(movie.window_.area() * kMoviePixelBytes, 0) {}

  void write(const RegionPixels& region) override {
    const Rect &window = movie_.window_, &rect = region.rect;
    const size_t rowBytes = window.width() * kMoviePixelBytes;
    char* corner = &bytes_[(rect.y0 - window.y0) * rowBytes + (rect.x0 - window.x0) * kMoviePixelBytes];
    toSrgbBytes({region.colors, rect.width(), corner, rowBytes}, /*opaque=*/true, movie_.display_);
  }

  void finish() override { movie_.append(bytes_); }

 private:
  Movie& movie_;
  std::string bytes_;
};

Movie::Movie(const std::filesystem::path& path, const ImageSettings& image, double framesPerSecond)
    : window_(image.dataWindow()), display_(image.display), file_(path) {
  try {
    ffmpeg_ = std::make_unique<Process>(ffmpegCommand(file_.temporaryPath(), window_, framesPerSecond));
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::no_such_file_or_directory) throw;
    throw std::runtime_error("a movie needs the ffmpeg program, which is not on PATH; install it, or write images");
  }
}

std::unique_ptr<FrameWriter> Movie::makeFrameWriter() { return std::make_unique<Frame>(*this); }

void Movie::append(std::string_view pixels) {
  if (!ffmpeg_->write(pixels)) fail(ffmpeg_->wait());
}

void Movie::finish() {
  if (const ProcessResult result = ffmpeg_->wait(); result.status != 0) fail(result);
  file_.commit();
}

void Movie::fail(const ProcessResult& result) const {
  throw std::runtime_error(fmt::format("cannot write {}: ffmpeg ended with status {}\n{}", file_.path().string(),
                                       result.status, result.errors));
}

}  // namespace olema
