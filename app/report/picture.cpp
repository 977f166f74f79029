#include "app/report/picture.h"

#include <cmath>

#include "app/image/write/exr_file.h"
#include "app/image/write/png_file.h"

namespace olema {
namespace {

void save(const Picture& picture, FrameWriter& writer) {
  writer.write({picture.window, picture.pixels});
  writer.finish();
}

template <class Combine>
Picture combineChannels(const Picture& first, const Picture& second, Combine combine) {
  Picture result(first.window);
  std::ranges::transform(first.pixels, second.pixels, result.pixels.begin(), [&](const Rgba& x, const Rgba& y) {
    return Rgba{combine(x.r, y.r), combine(x.g, y.g), combine(x.b, y.b), combine(x.a, y.a)};
  });
  return result;
}

}  // namespace

void Picture::write(const RegionPixels& region) {
  const Rect& rect = region.rect;
  for (int y = rect.y0; y < rect.y1; ++y) {
    std::ranges::copy(region.colors.subspan(size_t(y - rect.y0) * rect.width(), rect.width()), &at(rect.x0, y));
  }
}

void Picture::saveExr(const std::filesystem::path& path, const Scene& scene, const std::string& fingerprint) const {
  save(*this, *makeExrWriter(path, scene, fingerprint));
}

void Picture::savePng(const std::filesystem::path& path, const DisplayTransform& display) const {
  Scene opaque;
  opaque.image.display = display;
  opaque.image.crop = window;
  opaque.image.background = Vec3f(0);
  save(*this, *makePngWriter(path, opaque, ""));
}

double rootMeanSquareError(const Picture& first, const Picture& second) {
  double sum = 0;
  for (const Rgba& error : absoluteDifference(first, second).pixels) sum += Vec3d(error.r, error.g, error.b).length2();
  return std::sqrt(sum / double(3 * first.pixels.size()));
}

Picture absoluteDifference(const Picture& first, const Picture& second, float gain) {
  return combineChannels(first, second, [gain](float x, float y) { return gain * std::abs(x - y); });
}

Picture average(const Picture& first, const Picture& second) {
  return combineChannels(first, second, [](float x, float y) { return (x + y) / 2; });
}

}  // namespace olema
