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

Texture::Texture(std::shared_ptr<const Image> image) : image_(std::move(image)), hasAlpha_(!isOpaque(*image_)) {}

Texture::~Texture() = default;

const MipMap& Texture::mipMap(TexelEncoding encoding) const {
  // Encodings that make no difference to this picture share a mip map.
  encoding.srgb &= !image_->linear;
  encoding.weighted &= hasAlpha_;
  if (!hasAlpha_ && encoding.alphaCutoff <= 1) encoding.alphaCutoff.reset();
  const std::scoped_lock lock(mutex_);
  return mipMaps_.try_emplace(encoding, image_, encoding).first->second;
}

const RangePyramid& Texture::ranges() const {
  std::call_once(rangesOnce_, [&] { ranges_ = std::make_unique<RangePyramid>(*image_); });
  return *ranges_;
}

}  // namespace olema
