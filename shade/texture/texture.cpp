#include "shade/texture/texture.h"

#include <numeric>

#include "shade/texture/texture_range.h"

namespace olema {
namespace {

bool isOpaque(const Image& image) {
  return std::accumulate(image.bytes.begin(), image.bytes.end(), ~0U, std::bit_and()) >> 24 == 0xff &&
         std::ranges::all_of(image.floats, [](const Rgba& pixel) { return pixel.a == 1; });
}

}  // namespace

Texture::Texture(ImageLoader load)
    : load_(std::move(load)),
      unused_(load_()),
      decoded_(unused_),
      hasAlpha_(!isOpaque(*unused_)),
      isLinear_(unused_->linear) {}

Texture::~Texture() = default;

const MipMap& Texture::mipMap(TexelEncoding encoding) const {
  // Encodings that make no difference to this picture share a mip map.
  encoding.srgb &= !isLinear_;
  encoding.weighted &= hasAlpha_;
  if (!hasAlpha_ && encoding.alphaCutoff <= 1) encoding.alphaCutoff.reset();
  const std::scoped_lock lock(mutex_);
  return mipMaps_
      .try_emplace(
          encoding, [this] { return image(); }, encoding)
      .first->second;
}

const RangePyramid& Texture::ranges() const {
  std::call_once(rangesOnce_, [&] { ranges_ = std::make_unique<RangePyramid>(*image()); });
  return *ranges_;
}

std::shared_ptr<const Image> Texture::image() const {
  const std::scoped_lock lock(loading_);
  std::shared_ptr<const Image> held = decoded_.lock();
  if (!held) decoded_ = held = load_();
  unused_.reset();
  return held;
}

}  // namespace olema
