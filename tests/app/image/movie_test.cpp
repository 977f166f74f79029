// Movies, decoded again by ffmpeg.
#include "app/image/write/movie.h"

#include <gmock/gmock.h>

#include "tests/support/picture.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

const std::vector<Rgba> kColors{{0.8F, 0.1F, 0.1F, 1}, {0.05F, 0.5F, 0.1F, 1}, {0.1F, 0.1F, 0.4F, 0.5F}};

void writeMovie(const std::string& path, const Rect& window, double framesPerSecond) {
  ImageSettings image;
  image.crop = window;
  Movie movie(path, image, framesPerSecond);
  for (const Rgba& color : kColors) {
    const auto frame = movie.makeFrameWriter();
    writeInTiles({window, std::vector(window.area(), color)}, *frame);
    frame->finish();
  }
  movie.finish();
}

std::string probe(const std::string& path) {
  return Process({"ffprobe", "-v", "error", "-count_frames", "-of", "csv=p=0", "-show_entries",
                  "stream=codec_name,width,height,pix_fmt,r_frame_rate,nb_read_frames", "file:" + path})
      .wait()
      .output;
}

TEST(Movie, IsWhatBrowsersPlayAtAnySizeAndRate) {
  const ScratchFolder folder;
  writeMovie("odd.mp4", {5, 5, 68, 36}, 29.97);
  EXPECT_EQ(probe("odd.mp4"), "h264,64,32,yuv420p,30000/1001,3\n");
  writeMovie("dot.mp4", {0, 0, 1, 1}, 24);
  EXPECT_EQ(probe("dot.mp4"), "h264,2,2,yuv420p,24/1,3\n");
}

TEST(Movie, EveryPixelKeepsItsColourOutToTheAddedEdge) {
  const ScratchFolder folder;
  writeMovie("out.mp4", {5, 5, 68, 36}, 24);
  const std::string bytes =
      Process({"ffmpeg", "-i", "out.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "pipe:1"}).wait().output;
  constexpr size_t kFrameBytes = 64 * 32 * 3;
  ASSERT_EQ(bytes.size(), kColors.size() * kFrameBytes);
  for (size_t i = 0; i < bytes.size(); ++i) {
    const Rgba& color = kColors[i / kFrameBytes];
    ASSERT_NEAR(uint8_t(bytes[i]), srgbLevel(Vec3f(color.r, color.g, color.b)[int(i % 3)]), 4) << i;
  }
}

TEST(Movie, OneThatIsAbandonedLeavesNothing) {
  const ScratchFolder folder;
  {
    Movie movie("out.mp4", {}, 24);
    movie.makeFrameWriter()->finish();
  }
  EXPECT_THAT(namesIn("."), testing::IsEmpty());
}

}  // namespace
}  // namespace olema
