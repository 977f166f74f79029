#include "app/library/frame_image.h"
#include "app/image/write/pixel_formats.h"
#include "app/library/input_guard.h"

#include <Imath/half.h>
#include <algorithm>

namespace olema {

FrameImage::FrameImage(const ImageSettings& image)
    : window(image.dataWindow()), pixels(window.area()), deep(image.deep ? window.area() : 0) {
  for (const Pass pass : image.passes) {
    planes.insert(planes.end(), channelsOf(pass).size(), std::vector<float>(window.area()));
  }
}

void FrameImage::write(const RegionPixels& region) {
  const Rect& rect = region.rect;
  const size_t width = rect.width();
  auto sample = region.deepSamples.begin();
  for (int y = rect.y0; y < rect.y1; ++y) {
    const size_t from = (y - rect.y0) * width, to = indexOf(rect.x0, y);
    std::copy_n(&region.colors[from], width, &pixels[to]);
    for (size_t plane = 0; plane < planes.size(); ++plane) {
      std::copy_n(&region.passes[plane * rect.area() + from], width, &planes[plane][to]);
    }
    for (size_t x = 0; x < width && !deep.empty(); ++x) {
      deep[to + x].assign(sample, sample + region.deepCounts[from + x]);
      sample += region.deepCounts[from + x];
    }
  }
}

void FrameImage::save(const SceneFile& scene, const Scene& frame, const OutputName& name) const {
  InputGuard(scene, {frame.frame}).check("save", name.pathOf(frame.frame));
  std::vector<float> passes;
  for (const std::vector<float>& plane : planes) passes.insert(passes.end(), plane.begin(), plane.end());
  std::vector<uint32_t> counts;
  std::vector<DeepSample> samples;
  for (const std::vector<DeepSample>& ofPixel : deep) {
    counts.push_back(uint32_t(ofPixel.size()));
    samples.insert(samples.end(), ofPixel.begin(), ofPixel.end());
  }
  const std::unique_ptr<FrameWriter> writer = FrameFiles(scene, name).makeWriter(frame);
  writer->write({window, pixels, passes, counts, samples});
  writer->finish();
}

void FrameImage::copyChannels(const ImageSettings& image, std::optional<Pass> pass, std::span<float> to) const {
  if (pass) {
    auto plane = planes.begin();
    for (auto earlier = image.passes.begin(); *earlier != *pass; ++earlier) plane += std::ssize(channelsOf(*earlier));
    for (size_t channel = 0, count = channelsOf(*pass).size(); channel < count; ++channel, ++plane) {
      for (size_t i = 0; i < pixels.size(); ++i) to[i * count + channel] = (*plane)[i];
    }
  }
  const std::span<const float> from = pass ? to : std::span<const float>(&pixels[0].r, to.size());
  const bool isHalf = image.pixelType == ImageSettings::PixelType::kHalf && pass.value_or(Pass::kSharp) == Pass::kSharp;
  if (!isHalf) return toFloats(from, reinterpret_cast<char*>(to.data()));
  std::vector<Imath::half> halves(from.size());
  toHalves(from, reinterpret_cast<char*>(halves.data()));
  std::ranges::copy(halves, to.begin());
}

}  // namespace olema
