#include "app/model/gltf/gltf_materials.h"

#include <algorithm>

#include "app/file/text.h"
#include "app/model/formula.h"

namespace olema {
namespace {

/// Turns one of glTF's materials into ours, for the primitives that have the same attributes.
class MaterialTranslator {
 public:
  MaterialTranslator(GltfValue from, const Mesh& mesh, GltfTextures& textures)
      : from_(std::move(from)), mesh_(mesh), textures_(textures) {}

  Material translate() {
    material_.doubleSided = from_["doubleSided"].boolean(false);
    material_.usesMeshTangents = !mesh_.rest.tangents.empty();
    const GltfValue metal = from_["pbrMetallicRoughness"], gloss = extension("pbrSpecularGlossiness");
    const bool isUnlit = bool(extension("unlit"));
    readBaseColor(gloss && !isUnlit ? gloss : metal, gloss && !isUnlit ? "diffuse" : "baseColor");
    if (isUnlit) {
      material_.emission = std::exchange(material_.baseColor, 0.0F);
      material_.specular = 0.0F;
      return material_;
    }
    gloss ? readSpecularGlossiness(gloss) : readMetallicRoughness(metal);
    material_.emission = from_["emissiveFactor"].color(0) *
                         extension("emissive_strength")["emissiveStrength"].amount(1) *
                         texture(from_["emissiveTexture"], Channels::kRgb);
    material_.normal = normalMap(from_["normalTexture"]);
    const float baked = from_["occlusionTexture"]["strength"].fraction(1);
    material_.occlusion = baked * texture(from_["occlusionTexture"], Channels::kRed) + (1 - baked);
    readGlass(extension("transmission"), extension("volume"));
    readCoatAndSheen(extension("clearcoat"), extension("sheen"));
    readAnisotropy(extension("anisotropy"));
    readIridescence(extension("iridescence"));
    return material_;
  }

 private:
  [[nodiscard]] GltfValue extension(const std::string& name) const { return from_.extension("KHR_materials_" + name); }

  /// White if there is none. Its alpha is another value, or nothing, so it does not weigh the colour.
  Formula texture(const GltfValue& info, Channels channels) {
    std::optional<PlacedTexture> placed = textures_.place(info);
    if (!placed) return 1;
    placed->ignoresAlpha = true;
    return Formula::texture(*placed, channels);
  }

  /// The product of `NAMEFactor` and `NAMETexture`.
  Formula fraction(const GltfValue& in, const std::string& name, double fallback, Channels channel) {
    return in[name + "Factor"].fraction(fallback) * texture(in[name + "Texture"], channel);
  }

  Formula normalMap(const GltfValue& info) {
    const std::optional<PlacedTexture> placed = textures_.place(info);
    if (!placed) return Material().normal.constant;
    return withSlopesScaled(Formula::texture(*placed, Channels::kRgb), float(info["scale"].number(1)));
  }

  void readBaseColor(const GltfValue& in, const std::string& name) {
    std::vector<double> factor = in[name + "Factor"].numbers({1, 1, 1, 1});
    for (double& number : factor) number = std::clamp(number, 0.0, 1.0);
    std::optional<PlacedTexture> base = textures_.place(in[name + "Texture"]);
    material_.opacity = opacity(float(factor[3]), base);
    material_.baseColor = Vec3f(Vec3d(factor[0], factor[1], factor[2])) *
                          (base ? Formula::texture(*base, Channels::kRgb) : 1) *
                          (mesh_.colors.empty() ? 1 : Formula::vertexColor());
  }

  /// Also says how `base` is to be averaged, which depends on what its alpha means.
  Formula opacity(float factor, std::optional<PlacedTexture>& base) const {
    const std::string mode = from_["alphaMode"].text("OPAQUE");
    if (mode != "OPAQUE" && mode != "MASK" && mode != "BLEND") {
      from_["alphaMode"].fail("expected OPAQUE, MASK or BLEND, not " + inQuotes(mode));
    }
    const float cutoff = std::min(from_["alphaCutoff"].amount(0.5), 2.0F);
    if (mode == "OPAQUE" || (mode == "MASK" && cutoff == 0)) {
      if (base) base->ignoresAlpha = true;
      return 1;
    }
    if (mode == "MASK" && base && mesh_.alphas.empty() && factor >= cutoff) {
      base->alphaCutoff = cutoff / factor;
      return Formula::texture(*base, Channels::kAlpha);
    }
    const Formula alpha = factor * (base ? Formula::texture(*base, Channels::kAlpha) : 1) *
                          (mesh_.alphas.empty() ? 1 : Formula::vertexAlpha());
    return mode == "MASK" ? Formula::step(cutoff, alpha) : alpha;
  }

  void readMetallicRoughness(const GltfValue& in) {
    material_.metallic = in["metallicFactor"].fraction(1) * texture(in["metallicRoughnessTexture"], Channels::kBlue);
    material_.roughness = in["roughnessFactor"].fraction(1) * texture(in["metallicRoughnessTexture"], Channels::kGreen);
    material_.ior = extension("ior")["ior"].amount(1.5);
    const GltfValue specular = extension("specular");
    material_.specular = fraction(specular, "specular", 1, Channels::kAlpha);
    material_.specularColor = specular["specularColorFactor"].color(1, kLargestNumber) *
                              texture(specular["specularColorTexture"], Channels::kRgb);
  }

  /// An endless index of refraction makes the specular colour the reflectance itself.
  void readSpecularGlossiness(const GltfValue& in) {
    const GltfValue packed = in["specularGlossinessTexture"];
    material_.ior = 0.0F;
    material_.specularColor = in["specularFactor"].color(1) * texture(packed, Channels::kRgb);
    material_.roughness = -in["glossinessFactor"].fraction(1) * texture(packed, Channels::kAlpha) + 1;
  }

  /// Rays measure the thickness, so all that counts of the file's is whether it is 0.
  void readGlass(const GltfValue& transmission, const GltfValue& volume) {
    material_.transmission = fraction(transmission, "transmission", 0, Channels::kRed);
    material_.thinWalled = volume["thicknessFactor"].amount(0) == 0;
    material_.attenuationColor = volume["attenuationColor"].color(1);
    material_.attenuationDistance = volume["attenuationDistance"].amount(0);
  }

  void readCoatAndSheen(const GltfValue& coat, const GltfValue& sheen) {
    material_.clearcoat = fraction(coat, "clearcoat", 0, Channels::kRed);
    material_.clearcoatRoughness = fraction(coat, "clearcoatRoughness", 0, Channels::kGreen);
    material_.clearcoatNormal = normalMap(coat["clearcoatNormalTexture"]);
    material_.sheenColor = sheen["sheenColorFactor"].color(0) * texture(sheen["sheenColorTexture"], Channels::kRgb);
    material_.sheenRoughness = fraction(sheen, "sheenRoughness", 0, Channels::kAlpha);
  }

  void readAnisotropy(const GltfValue& in) {
    const GltfValue map = in["anisotropyTexture"];
    material_.anisotropy = in["anisotropyStrength"].fraction(0) * texture(map, Channels::kBlue);
    Formula angle = float(in["anisotropyRotation"].number(0));
    if (textures_.place(map)) {
      angle = angle + Formula::angle(texture(map, Channels::kGreen) + -0.5F, texture(map, Channels::kRed) + -0.5F);
    }
    material_.anisotropyRotation = angle * float(1 / radians(1));
  }

  void readIridescence(const GltfValue& in) {
    material_.iridescence = fraction(in, "iridescence", 0, Channels::kRed);
    material_.iridescenceIor = in["iridescenceIor"].amount(1.3);
    const float thinnest = in["iridescenceThicknessMinimum"].amount(100);
    const float range = in["iridescenceThicknessMaximum"].amount(400) - thinnest;
    material_.iridescenceThickness = range * texture(in["iridescenceThicknessTexture"], Channels::kGreen) + thinnest;
  }

  GltfValue from_;
  const Mesh& mesh_;
  GltfTextures& textures_;
  Material material_;
};

}  // namespace

GltfLook GltfMaterials::lookOf(const GltfValue& primitive, const Mesh& mesh, size_t variantCount) {
  GltfLook look{materialAt(primitive["material"], mesh), {}};
  const GltfValue mappings = primitive.extension("KHR_materials_variants")["mappings"];
  for (size_t i = 0; i < mappings.size(); ++i) {
    const GltfValue variants = mappings.item(i)["variants"];
    for (size_t j = 0; j < variants.size(); ++j) {
      look.byVariant.try_emplace(variants.item(j).index(variantCount), materialAt(mappings.item(i)["material"], mesh));
    }
  }
  return look;
}

std::shared_ptr<const Material> GltfMaterials::materialAt(const GltfValue& index, const Mesh& mesh) {
  if (index.number(-1) == -1) return paintedMaterialOf(mesh);
  const GltfValue from = index.itemOf(document_.root()["materials"]);
  auto& material = materials_[{from.key(), mesh.colors.empty(), mesh.alphas.empty(), mesh.rest.tangents.empty()}];
  if (!material) material = std::make_shared<Material>(MaterialTranslator(from, mesh, textures_).translate());
  return material;
}

}  // namespace olema
