#include "app/model/gltf/gltf_textures.h"

#include <fmt/format.h>

#include "app/model/gltf/gltf_container.h"
#include "app/model/gltf/gltf_extensions.h"

namespace olema {
namespace {

/// glTF counts v from the top, both before the transform and after it, and we from the bottom.
void readTextureTransform(const GltfValue& transform, PlacedTexture& placed) {
  const std::vector<double> offset = transform["offset"].numbers({0, 0}), scale = transform["scale"].numbers({1, 1});
  const double angle = transform["rotation"].number(0);
  const Vec2d perV = Vec2d(-std::sin(angle), std::cos(angle)) * scale[1];
  placed.perU = Vec2f(Vec2d(std::cos(angle), std::sin(angle)) * scale[0]);
  placed.perV = Vec2f(perV);
  placed.offset = Vec2f(Vec2d(offset[0], 1 - offset[1]) - perV);
}

Wrap wrapOf(const GltfValue& mode) {
  switch (mode.count(TINYGLTF_TEXTURE_WRAP_REPEAT)) {
    case TINYGLTF_TEXTURE_WRAP_REPEAT: return Wrap::kRepeat;
    case TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE: return Wrap::kClamp;
    case TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT: return Wrap::kMirror;
    default: mode.fail(fmt::format("expected 10497, 33071 or 33648, not {}", mode.count(0)));
  }
}

}  // namespace

std::optional<PlacedTexture> GltfTextures::place(const GltfValue& info) {
  if (info["index"].number(-1) == -1) return std::nullopt;
  const GltfValue texture = info["index"].itemOf(document_.root()["textures"]);
  const GltfValue webp = texture.extension("EXT_texture_webp")["source"], source = webp ? webp : texture["source"];
  const GltfValue transform = info.extension("KHR_texture_transform");
  const size_t set = transform["texCoord"].count(info["texCoord"].count(0));
  if (!source && texture.extension("KHR_texture_basisu")) texture.fail(kKtx2Refusal);
  if (!source || set > 1) {
    const char* reason = source ? "only TEXCOORD_0 and TEXCOORD_1 are read" : "it has no PNG, JPEG or WebP source";
    warn_(info.location(), std::string("this texture is left out: ") + reason);
    return std::nullopt;
  }
  PlacedTexture placed{{imageAt(source), info.location()}};
  placed.usesSecondUv = set == 1;
  readTextureTransform(transform, placed);
  if (texture["sampler"].number(-1) != -1) {
    const GltfValue sampler = texture["sampler"].itemOf(document_.root()["samplers"]);
    placed.wrap = {wrapOf(sampler["wrapS"]), wrapOf(sampler["wrapT"])};
    placed.nearest = sampler["magFilter"].number(0) == TINYGLTF_TEXTURE_FILTER_NEAREST;
  }
  return placed;
}

std::shared_ptr<const ImageSource> GltfTextures::imageAt(const GltfValue& index) {
  const GltfValue image = index.itemOf(document_.root()["images"]), view = image["bufferView"];
  std::shared_ptr<const ImageSource>& source = sources_[image.key()];
  if (source) return source;
  const auto embed = [&](std::span<const unsigned char> bytes) {
    return images_.embed(image.key(), std::string(bytes.begin(), bytes.end()));
  };
  if (view) return source = embed(document_.bytesOf(view.index(document_.json().bufferViews.size()), image.key()));
  if (!image["uri"]) image.fail("it has neither a uri nor a bufferView");
  if (const auto bytes = bytesOfDataUri(image["uri"])) return source = embed(*bytes);
  return source = files_.emplace_back(images_.at(pathOfUri(image["uri"], document_.path())));
}

}  // namespace olema
