#include "app/model/gltf/gltf_materials.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace olema {
namespace {

const std::string kTransform = "KHR_texture_transform";

std::string withoutPercentEscapes(std::string_view uri) {
  std::string name;
  for (size_t i = 0; i < uri.size(); ++i) {
    uint8_t byte = 0;
    const char* digits = uri.data() + i + 1;
    const bool isEscape =
        uri[i] == '%' && i + 2 < uri.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    name += isEscape ? char(byte) : uri[i];
    if (isEscape) i += 2;
  }
  return name;
}

Vec2d transformPair(const GltfDocument& document, const tinygltf::ExtensionMap& extensions, const std::string& name,
                    double fallback, const std::string& key) {
  const auto found = extensions.find(kTransform);
  std::vector<double> given;
  if (found != extensions.end() && found->second.Has(name)) {
    const tinygltf::Value& list = found->second.Get(name);
    for (size_t i = 0; i < list.ArrayLen(); ++i) given.push_back(list.Get(int(i)).GetNumberAsDouble());
  }
  given = document.numbers(given, {fallback, fallback}, fmt::format("{}.{}.{}", key, kTransform, name));
  return {given[0], given[1]};
}

/// glTF counts v from the top, both before the transform and after it, and we from the bottom.
void readTransform(const GltfDocument& document, const tinygltf::ExtensionMap& extensions, const std::string& key,
                   PlacedTexture& placed) {
  const Vec2d offset = transformPair(document, extensions, "offset", 0, key);
  const Vec2d scale = transformPair(document, extensions, "scale", 1, key);
  const double angle = gltfExtensionNumber(extensions, kTransform, "rotation").value_or(0);
  const Vec2d perV = Vec2d(-std::sin(angle), std::cos(angle)) * scale.y;
  placed.perU = Vec2f(Vec2d(std::cos(angle), std::sin(angle)) * scale.x);
  placed.perV = Vec2f(perV);
  placed.offset = Vec2f(Vec2d(offset.x, 1 - offset.y) - perV);
}

Formula textureOrWhite(const std::optional<PlacedTexture>& placed, Channels channels) {
  return placed ? Formula::texture(*placed, channels) : 1;
}

/// Also says how `base` is to be averaged, which depends on what its alpha means.
Formula opacityOf(const tinygltf::Material& from, float factor, bool hasVertexAlpha,
                  std::optional<PlacedTexture>& base) {
  const auto cutoff = float(std::clamp(from.alphaCutoff, 0.0, 2.0));
  const bool masks = from.alphaMode == "MASK";
  if (from.alphaMode == "OPAQUE" || (masks && cutoff == 0)) {
    if (base) base->ignoresAlpha = true;
    return 1;
  }
  if (masks && base && !hasVertexAlpha && factor >= cutoff) {
    base->alphaCutoff = cutoff / factor;
    return Formula::texture(*base, Channels::kAlpha);
  }
  const Formula alpha = factor * textureOrWhite(base, Channels::kAlpha) * (hasVertexAlpha ? Formula::vertexAlpha() : 1);
  return masks ? Formula::step(cutoff, alpha) : alpha;
}

}  // namespace

std::shared_ptr<const Material> GltfMaterials::materialFor(const Mesh& mesh, int index, const std::string& usedAt) {
  const bool isPainted = !mesh.colors.empty(), hasAlphas = !mesh.alphas.empty();
  std::shared_ptr<const Material>& material = materials_[{index, isPainted, hasAlphas}];
  if (material || (index == -1 && !isPainted)) return material;
  const Formula paint = isPainted ? Formula::vertexColor() : 1;
  return material = std::make_shared<Material>(index == -1 ? Material{.baseColor = paint}
                                                           : read(document_.item(json_.materials, index, usedAt),
                                                                  gltfKey("materials", index), paint, hasAlphas));
}

Material GltfMaterials::read(const tinygltf::Material& from, const std::string& key, const Formula& paint,
                             bool hasVertexAlpha) {
  if (from.alphaMode != "OPAQUE" && from.alphaMode != "MASK" && from.alphaMode != "BLEND") {
    document_.fail(key + ".alphaMode", "expected OPAQUE, MASK or BLEND, not " + inQuotes(from.alphaMode));
  }
  const tinygltf::PbrMetallicRoughness& pbr = from.pbrMetallicRoughness;
  const std::vector<double> baseFactor = document_.numbers(pbr.baseColorFactor, {1, 1, 1, 1}, key + ".baseColorFactor");
  std::optional<PlacedTexture> base = place(pbr.baseColorTexture, key + ".baseColorTexture");

  Material material;
  material.doubleSided = from.doubleSided;
  material.opacity = opacityOf(from, gltfFactor(baseFactor[3]), hasVertexAlpha, base);
  material.baseColor = gltfColor(baseFactor) * textureOrWhite(base, Channels::kRgb) * paint;
  if (from.extensions.contains("KHR_materials_unlit")) {
    material.emission = std::exchange(material.baseColor, 0.0F);
    material.specular = 0.0F;
    return material;
  }

  const std::optional<PlacedTexture> packed = place(pbr.metallicRoughnessTexture, key + ".metallicRoughnessTexture");
  material.metallic = gltfFactor(pbr.metallicFactor) * textureOrWhite(packed, Channels::kBlue);
  material.roughness = gltfFactor(pbr.roughnessFactor) * textureOrWhite(packed, Channels::kGreen);
  material.specular =
      gltfFactor(gltfExtensionNumber(from.extensions, "KHR_materials_specular", "specularFactor").value_or(1));

  const auto strength = gltfExtensionNumber(from.extensions, "KHR_materials_emissive_strength", "emissiveStrength");
  const Vec3f emission = gltfColor(document_.numbers(from.emissiveFactor, {0, 0, 0}, key + ".emissiveFactor")) *
                         float(std::clamp(strength.value_or(1), 0.0, kLargestNumber));
  std::optional<PlacedTexture> glow = place(from.emissiveTexture, key + ".emissiveTexture");
  if (glow) glow->ignoresAlpha = true;
  material.emission = emission * textureOrWhite(glow, Channels::kRgb);

  if (const auto normal = place(from.normalTexture, key + ".normalTexture")) {
    const auto scale = float(std::clamp(from.normalTexture.scale, -kLargestNumber, kLargestNumber));
    material.normal = withSlopesScaled(Formula::texture(*normal, Channels::kRgb), scale);
  }
  if (const auto occlusion = place(from.occlusionTexture, key + ".occlusionTexture")) {
    const float fraction = gltfFactor(from.occlusionTexture.strength);
    material.occlusion = fraction * Formula::texture(*occlusion, Channels::kRed) + (1 - fraction);
  }
  return material;
}

template <class Info>
std::optional<PlacedTexture> GltfMaterials::place(const Info& info, const std::string& key) {
  if (info.index == -1) return std::nullopt;
  const tinygltf::Texture& texture = document_.item(json_.textures, info.index, key + ".index");
  const double set = gltfExtensionNumber(info.extensions, kTransform, "texCoord").value_or(info.texCoord);
  if (texture.source == -1 || (set != 0 && set != 1)) {
    const char* reason =
        texture.source == -1 ? "it has no PNG or JPEG source" : "only TEXCOORD_0 and TEXCOORD_1 are read";
    warn_(document_.location(key), std::string("this texture is left out: ") + reason);
    return std::nullopt;
  }
  const std::string textureKey = gltfKey("textures", info.index);
  PlacedTexture placed{{imageAt(texture.source, textureKey + ".source"), document_.location(key)}};
  placed.usesSecondUv = set == 1;
  readTransform(document_, info.extensions, key, placed);
  if (texture.sampler != -1) readSampler(texture.sampler, textureKey + ".sampler", placed);
  return placed;
}

void GltfMaterials::readSampler(int index, const std::string& usedAt, PlacedTexture& placed) const {
  const tinygltf::Sampler& sampler = document_.item(json_.samplers, index, usedAt);
  const auto wrapOf = [&](int mode, const char* name) {
    switch (mode) {
      case TINYGLTF_TEXTURE_WRAP_REPEAT: return Wrap::kRepeat;
      case TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE: return Wrap::kClamp;
      case TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT: return Wrap::kMirror;
      default:
        document_.fail(gltfKey("samplers", index) + name, fmt::format("expected 10497, 33071 or 33648, not {}", mode));
    }
  };
  placed.wrap = {wrapOf(sampler.wrapS, ".wrapS"), wrapOf(sampler.wrapT, ".wrapT")};
  placed.nearest = sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST;
}

std::shared_ptr<const ImageSource> GltfMaterials::imageAt(int index, const std::string& usedAt) {
  const tinygltf::Image& image = document_.item(json_.images, index, usedAt);
  std::shared_ptr<const ImageSource>& source = sources_[index];
  if (source) return source;
  const std::string key = gltfKey("images", index);
  if (!image.uri.empty() && !image.uri.starts_with("data:")) {
    return source =
               files_.emplace_back(images_.at(document_.path().neighbourAsSaved(withoutPercentEscapes(image.uri))));
  }
  // tinygltf leaves a data URI as it is if it does not know the type, and then neither do we.
  const std::span<const unsigned char> bytes =
      image.bufferView == -1 ? image.image : document_.bytesOf(image.bufferView, key);
  return source =
             std::make_shared<EmbeddedImage>(key, bytes.empty() ? image.uri : std::string(bytes.begin(), bytes.end()));
}

}  // namespace olema
