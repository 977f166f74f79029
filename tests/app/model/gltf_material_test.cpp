#include "tests/app/model/gltf_file.h"
#include "tests/support/image_files.h"
#include "tests/support/material_probe.h"

namespace olema {
namespace {

/// Texture 0 shows `quartersPng` from a file, clamped.
class GltfMaterial : public GltfTest {
 protected:
  GltfMaterial() {
    putFile("four +1.png", quartersPng());
    gltf.set("/images", R"([{"uri": "four%20+1.png"}])");
    gltf.set("/samplers", R"([{"wrapS": 33071, "wrapT": 33071}])");
    gltf.set("/textures", R"([{"source": 0, "sampler": 0}])");
    gltf.primitive()["material"] = 0;
  }

  MaterialProbe probe(const std::string& material) {
    gltf.set("/materials/0", material);
    return MaterialProbe(*first().material);
  }
  MaterialProbe withBase(const std::string& reference, const std::string& keys = "") {
    return probe(R"({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0)" + reference + "}}" + keys + "}");
  }
};

TEST_F(GltfMaterial, EachTextureFeedsItsOwnChannelsThroughItsFactor) {
  putFile("four +1.png", plainPng(packedPixel(51, 204, 255)));
  const Look look = probe(R"({
      "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "baseColorFactor": [1, 1, 0.5, 1],
          "metallicRoughnessTexture": {"index": 0}, "metallicFactor": 0.25, "roughnessFactor": 0.5},
      "emissiveTexture": {"index": 0}, "emissiveFactor": [0, 0, 0.5],
      "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 6}},
      "occlusionTexture": {"index": 0, "strength": 0.5}, "normalTexture": {"index": 0, "scale": 2}})")
                        .at(Spot());
  EXPECT_LT((look.baseColor - Vec3f(0.0331F, 0.6038F, 0.5F)).length(), 3e-4);
  EXPECT_THAT(look.emission, isAt(0, 0, 3));
  EXPECT_THAT(Vec3f(look.metallic, look.roughness, look.occlusion), isAt(0.25, 0.4, 0.6));
  EXPECT_THAT(look.normal / look.normal.z, isAt(-1.2, 1.2, 1));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(GltfMaterial, PicturesMayBeFilesOrDataUrisOrBufferViews) {
  EXPECT_THAT(withBase("").at(0, 1).baseColor, isAt(1, 0, 0));
  EXPECT_THAT(load("objects: [{mesh: a.glb}]")->files({1}), SizeIs(3));
  EXPECT_THAT(load("objects: [{mesh: a.glb, material: {}}]")->files({1}), SizeIs(2));

  const std::string png = quartersPng();
  gltf.json["images"][0] = {{"bufferView", gltf.add("SCALAR", std::vector<uint8_t>(png.begin(), png.end()))}};
  EXPECT_THAT(withBase("").at(1, 1).baseColor, isAt(0, 1, 0));

  std::string uri = "data:image/png;base64,";
  const auto bit = [&](size_t i) { return i / 8 < png.size() ? png[i / 8] >> (7 - i % 8) & 1 : 0; };
  for (size_t first = 0; first < 8 * png.size(); first += 6) {
    int digit = 0;
    for (size_t i = first; i < first + 6; ++i) digit = 2 * digit + bit(i);
    uri += "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"[digit];
  }
  gltf.json["images"][0] = {{"uri", uri}};
  EXPECT_THAT(withBase("").at(0, 0).baseColor, isAt(0, 0, 1));
}

TEST_F(GltfMaterial, AlphaModesGiveTheOpacity) {
  EXPECT_EQ(withBase("").at(1, 0).opacity, 1);
  EXPECT_THAT(withBase("").at(0.5F, 0).baseColor, isAt(0.5, 0.5, 0.5));
  EXPECT_NEAR(withBase("", R"(, "alphaMode": "BLEND")").at(1, 0).opacity, 0.2, 1e-6);
  EXPECT_EQ(withBase("", R"(, "alphaMode": "MASK")").at(1, 0).opacity, 0);
  EXPECT_EQ(withBase("", R"(, "alphaMode": "MASK", "alphaCutoff": 0.1)").at(1, 0).opacity, 1);
  EXPECT_EQ(
      probe(R"({"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.4]}, "alphaMode": "MASK"})").at(0, 0).opacity,
      0);

  gltf.attribute("COLOR_0") = gltf.add("VEC4", std::vector<float>(16, 0.5F));
  const Spot painted{.uv = {0, 1}, .color = Vec3f(0.5F), .alpha = 0.25F};
  EXPECT_THAT(withBase("").at(painted).baseColor, isAt(0.5, 0, 0));
  EXPECT_EQ(withBase("", R"(, "alphaMode": "BLEND")").at(painted).opacity, 0.25F);
  EXPECT_EQ(withBase("", R"(, "alphaMode": "MASK")").at(painted).opacity, 0);
  EXPECT_THAT(first("subdivision: loop").mesh->alphas, ElementsAre(0.5F, 0.5F, 0.5F, 0.5F));
}

TEST_F(GltfMaterial, ATransformScalesThenTurnsThenMovesWithVCountedFromTheTop) {
  putFile("four +1.png", pngBytes(byteImage(256, 256, [](int x, int y) { return packedPixel(0, x, y); })));
  const Look look = probe(R"({"pbrMetallicRoughness": {"metallicRoughnessTexture": {"index": 0, "extensions":
      {"KHR_texture_transform": {"offset": [0.1, 0.4], "rotation": 0.5, "scale": [0.5, 2]}}}}})")
                        .at(0.6F, 1 - 0.2F);
  EXPECT_NEAR(look.roughness, 0.1 + std::cos(0.5) * 0.3 + std::sin(0.5) * 0.4, 0.002);
  EXPECT_NEAR(look.metallic, 0.4 - std::sin(0.5) * 0.3 + std::cos(0.5) * 0.4, 0.002);
}

TEST_F(GltfMaterial, TwoSetsOfCoordinatesAreReadAndAThirdIsAWarning) {
  gltf.attribute("TEXCOORD_0") = gltf.add("VEC2", std::vector<float>(8, 0));
  gltf.attribute("TEXCOORD_1") = gltf.add("VEC2", std::vector<float>(8, 0.25F));
  EXPECT_THAT(withBase(R"(, "texCoord": 1)").at(1, 0).baseColor, isAt(1, 0, 0));
  EXPECT_EQ(first("subdivision: loop").mesh->secondUvs.at(3), Vec2f(0.25F, 0.75F));
  EXPECT_THAT(withBase(R"(, "texCoord": 2)").at(1, 0).baseColor, isAt(1, 1, 1));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("baseColorTexture: warning: this texture is left out")));
}

TEST_F(GltfMaterial, ExtensionsBecomeLayers) {
  probe("{}");
  EXPECT_FALSE(MaterialProgram(*first().material, {}).layers().any());
  probe(R"({"pbrMetallicRoughness": {"metallicFactor": 0}, "extensions": {
      "KHR_materials_transmission": {"transmissionFactor": 0.5}, "KHR_materials_ior": {"ior": 2},
      "KHR_materials_volume": {"thicknessFactor": 1, "attenuationColor": [1, 0.25, 1], "attenuationDistance": 4},
      "KHR_materials_clearcoat": {"clearcoatFactor": 0.75}, "KHR_materials_sheen": {"sheenColorFactor": [0, 1, 0]},
      "KHR_materials_anisotropy": {"anisotropyStrength": 0.25, "anisotropyRotation": 1},
      "KHR_materials_iridescence": {"iridescenceFactor": 1, "iridescenceThicknessMaximum": 250}}})");
  const Material material = *first().material;
  EXPECT_THAT(Vec3f(material.transmission.constant.x, material.ior.constant.x, material.clearcoat.constant.x),
              isAt(0.5, 2, 0.75));
  EXPECT_THAT(material.attenuationColor.constant, isAt(1, 0.25, 1));
  EXPECT_NEAR(radians(material.anisotropyRotation.constant.x), 1, 1e-6);
  EXPECT_EQ(material.iridescenceThickness.constant.x, 250);
  const MaterialLayers layers = MaterialProgram(material, {}).layers();
  EXPECT_TRUE(layers.glass && layers.coat && layers.sheen && layers.anisotropy && layers.iridescence);
  EXPECT_FALSE(layers.thinWalled);
}

TEST_F(GltfMaterial, GlossinessIsTheOppositeOfRoughness) {
  const Look look = probe(R"({"extensions": {"KHR_materials_pbrSpecularGlossiness":
      {"diffuseTexture": {"index": 0}, "glossinessFactor": 0.75}}})")
                        .at(0, 1);
  EXPECT_THAT(look.baseColor, isAt(1, 0, 0));
  EXPECT_EQ(look.roughness, 0.25F);
}

TEST_F(GltfMaterial, AVariantIsChosenByName) {
  gltf.set("/materials", R"([{"emissiveFactor": [1, 0, 0]}, {"emissiveFactor": [0, 1, 0]}])");
  gltf.set("/extensions/KHR_materials_variants/variants", R"([{"name": "plain"}, {"name": "green"}])");
  gltf.set("/meshes/0/primitives/0/extensions/KHR_materials_variants/mappings",
           R"([{"material": 1, "variants": [1]}])");
  EXPECT_THAT(first("variant: green").material->emission.constant, isAt(0, 1, 0));
  EXPECT_THAT(first("variant: plain").material->emission.constant, isAt(1, 0, 0));
  EXPECT_THAT(errorFrom([&] { first("variant: gren"); }), HasSubstr("'green'"));
}

TEST_F(GltfMaterial, AnUnlitOneGlowsWithItsBaseColour) {
  const Look look = withBase("", R"(, "extensions": {"KHR_materials_unlit": {}})").at(0, 1);
  EXPECT_THAT(look.emission, isAt(1, 0, 0));
  EXPECT_THAT(look.baseColor, isAt(0, 0, 0));
}

TEST_F(GltfMaterial, ABareModelOfMetalIsGivenSomethingToReflect) {
  probe("{}");
  EXPECT_NE(open("a.glb")->at(1).lights.back().picture, nullptr);
  EXPECT_FALSE(open("a.glb")->at(1).hasBackdrop());
}

TEST_F(GltfMaterial, MistakesNameTheirKey) {
  const GltfFile sound = gltf;
  for (const auto& [pointer, text, message] : std::vector<std::array<std::string, 3>>{
           {"/images/0/uri", R"("none.png")",
            "a.glb: materials[0].pbrMetallicRoughness.baseColorTexture: cannot read none.png"},
           {"/images/0", R"({"bufferView": 0})", "cannot read images[0]: it is not a PNG"},
           {"/textures/0/source", "3", "textures[0].source: the index 3"},
           {"/textures/0/sampler", "3", "textures[0].sampler: the index 3"},
           {"/samplers/0/wrapT", "3", "samplers[0].wrapT: expected"}}) {
    gltf = sound;
    gltf.set(pointer, text);
    EXPECT_THAT(errorFrom([&] { withBase(""); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace olema
