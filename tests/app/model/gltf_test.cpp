// What stands still in a glTF file, and what can be wrong with one.
#include "tests/app/model/gltf_file.h"

namespace olema {
namespace {

using Gltf = GltfTest;

TEST_F(Gltf, BinaryTextAndEmbeddedFilesAreRead) {
  const Object binary = first(), text = objectOf("{mesh: a.gltf}");
  EXPECT_EQ(binary.subdivision, Subdivision::kNone);
  EXPECT_THAT(binary.mesh->cornerVertices, ElementsAre(0, 1, 2, 0, 2, 3));
  EXPECT_EQ(text.mesh->rest.positions, binary.mesh->rest.positions);
  EXPECT_THAT(open("scene.yaml")->files({1}), testing::Contains(std::filesystem::absolute("a b.bin")));

  putFile("b.gltf", R"({"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}],
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
      "accessors": [{"bufferView": 0, "componentType": 5121, "count": 3, "type": "VEC3"}],
      "bufferViews": [{"buffer": 0, "byteLength": 9}], "images": [{"uri": "gone.png"}],
      "buffers": [{"byteLength": 9, "uri": "data:application/octet-stream;base64,AAAAAQAAAQID"}]})");
  EXPECT_THAT(vertexOf(objectOf("{mesh: b.gltf}"), 2), isAt(1, 2, 3));
}

TEST_F(Gltf, TheDefaultScenesNodesPlaceInstancesOfOneMesh) {
  gltf.set("/nodes", R"([{"mesh": 0},
      {"name": "arm", "mesh": 0, "translation": [5, 0, 0], "rotation": [0, 0, 0.70710678, 0.70710678],
       "scale": [2, 3, 1], "children": [2]},
      {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 7, 1]}])");
  gltf.set("/scenes", R"([{"nodes": [0]}, {"nodes": [1]}])");
  gltf.set("/scene", "1");
  const std::vector<Object> objects = show("translate: [0, 10, 0]").objects;
  ASSERT_THAT(objects, SizeIs(2));
  EXPECT_EQ(objects[0].name, "a/arm");
  EXPECT_THAT(vertexOf(objects[0], 2), isAt(2, 12, 0));
  EXPECT_THAT(vertexOf(objects[1], 0), isAt(5, 12, 7));
  EXPECT_EQ(objects[0].mesh, objects[1].mesh);
}

TEST_F(Gltf, StripsAndFansKeepTheirWindingAndLinesAndPointsAreDrawn) {
  gltf.primitive()["indices"] = gltf.add<uint8_t>("SCALAR", {0, 1, 3, 2, 2});
  gltf.primitive()["mode"] = 5;
  EXPECT_THAT(first().mesh->cornerVertices, ElementsAre(0, 1, 3, 1, 2, 3));
  gltf.primitive().erase("indices");
  gltf.primitive()["mode"] = 6;
  EXPECT_THAT(first().mesh->cornerVertices, ElementsAre(0, 1, 2, 0, 2, 3));
  gltf.primitive()["mode"] = 1;
  EXPECT_THAT(first().mesh->cornerVertices, ElementsAre(0, 1, 1, 0, 2, 3, 3, 2));
  for (const auto& [mode, faces] : {std::pair{0, 4}, {2, 4}, {3, 3}}) {
    gltf.primitive()["mode"] = mode;
    const Object object = first();
    EXPECT_EQ(object.mesh->faceCount(), faces);
    EXPECT_EQ(object.mesh->primitive, mode == 0 ? Primitive::kPoints : Primitive::kLinearCurves);
    EXPECT_GT(object.mesh->radiusIn(object.mesh->rest, 0), 0);
  }
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Gltf, AccessorsMayBeInterleavedNormalizedOrSparse) {
  const int both = gltf.add<float>("VEC3", {0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 2, 1, 1, 0, 0, 0, 3, 0, 1, 0, 0, 0, 4});
  gltf.json["bufferViews"][both]["byteStride"] = 24;
  gltf.json["accessors"][both]["count"] = 4;
  gltf.json["accessors"][0] = gltf.json["accessors"][both];
  gltf.json["accessors"][both]["byteOffset"] = 12;
  gltf.attribute("NORMAL") = both;
  gltf.attribute("TEXCOORD_0") = gltf.add<int16_t>("VEC2", {0, 0, 32767, -32768, 0, 0, 0, 0}, true);
  gltf.attribute("COLOR_0") = gltf.add("VEC4", std::vector<uint8_t>(16, 51), true);
  const int places = gltf.add<uint32_t>("SCALAR", {3}), values = gltf.add<float>("VEC3", {7, 8, 9});
  gltf.json["accessors"][0]["sparse"] = {{"count", 1},
                                         {"indices", {{"bufferView", places}, {"componentType", 5125}}},
                                         {"values", {{"bufferView", values}}}};

  const auto mesh = first().mesh;
  EXPECT_THAT(mesh->rest.positions, ElementsAre(isAt(0, 0, 0), isAt(1, 0, 0), isAt(1, 1, 0), isAt(7, 8, 9)));
  EXPECT_THAT(mesh->rest.normals.at(2), isAt(0, 0, 3));
  EXPECT_EQ(mesh->uvs.at(1), Vec2f(1, 2));
  EXPECT_THAT(mesh->colors, testing::AllOf(SizeIs(4), testing::Each(isAt(0.2, 0.2, 0.2))));
  gltf.json["accessors"][0].erase("bufferView");
  EXPECT_THAT(first().mesh->rest.positions, ElementsAre(Vec3f(0), Vec3f(0), Vec3f(0), Vec3f(7, 8, 9)));
}

TEST_F(Gltf, MaterialFactorsApplyUnlessTheSceneGivesAMaterial) {
  gltf.primitive()["material"] = 0;
  gltf.set("/materials/0", R"({"emissiveFactor": [1, 0.5, 0],
      "pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.25, 1, 1], "metallicFactor": 0.25, "roughnessFactor": 0.75},
      "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4},
                     "KHR_materials_specular": {"specularFactor": 0.5}}})");
  const Material own = *first().material;
  EXPECT_THAT(own.baseColor.constant, isAt(0.5, 0.25, 1));
  EXPECT_THAT(own.emission.constant, isAt(4, 2, 0));
  EXPECT_THAT(Vec3f(own.metallic.constant.x, own.roughness.constant.x, own.specular.constant.x), isAt(0.25, 0.75, 0.5));
  EXPECT_FALSE(own.doubleSided);
  EXPECT_THAT(first("material: {base_color: 0}").material->baseColor.constant, isAt(0, 0, 0));
  gltf.attribute("COLOR_0") = 0;
  EXPECT_FALSE(first().material->baseColor.isConstant());
}

/// The square as two primitives of a triangle each, with a material each and a uv seam between them.
class SplitGltf : public GltfTest {
 protected:
  SplitGltf() {
    gltf.set("/materials", "[{}, {}]");
    for (const int half : {0, 1}) {
      const auto x = float(1 - half), y = float(half);
      const int positions = gltf.add<float>("VEC3", {0, 0, 0, x, y, 0, 1, 1, 0});
      const int uvs = gltf.add("VEC2", std::vector(6, x));
      gltf.primitive(half) = {{"attributes", {{"POSITION", positions}, {"TEXCOORD_0", uvs}}}, {"material", half}};
    }
  }
};

TEST_F(SplitGltf, VerticesAreWeldedToBeSubdividedOrDisplaced) {
  EXPECT_THAT(first("material: {}").mesh->rest.positions, SizeIs(6));
  for (const char* keys : {"material: {}, subdivision: loop", "material: {displacement: Po.x}"}) {
    const std::vector<Object> objects = show(keys).objects;
    ASSERT_THAT(objects, SizeIs(1));
    const Mesh& mesh = *objects[0].mesh;
    EXPECT_THAT(mesh.cornerVertices, ElementsAre(0, 1, 2, 0, 3, 2));
    EXPECT_NE(mesh.uvs.at(mesh.cornerUvs.at(0)), mesh.uvs.at(mesh.cornerUvs.at(3)));
  }
}

TEST_F(SplitGltf, EachMaterialShowsItsOwnFacesOfTheWholeSurface) {
  const std::vector<Object> objects = show("subdivision: loop").objects;
  ASSERT_THAT(objects, SizeIs(2));
  EXPECT_NE(objects[0].material, objects[1].material);
  EXPECT_TRUE(objects[1].continues(objects[0]));
  EXPECT_THAT(objects[0].mesh->faceSubsets, ElementsAre(0, 1));
}

TEST_F(SplitGltf, VerticesThatAMorphPartsAreNotWelded) {
  gltf.primitive(1)["targets"][0]["POSITION"] = gltf.add<float>("VEC3", {0, 0, 1, 0, 0, 0, 0, 0, 0});
  gltf.set("/meshes/0/weights", "[1]");
  const Object lips = first("material: {}, subdivision: loop");
  EXPECT_THAT(lips.mesh->cornerVertices, ElementsAre(0, 1, 2, 3, 4, 2));
  EXPECT_THAT(vertexOf(lips, 3), isAt(0, 0, 1));
}

TEST_F(Gltf, ASceneMayTakeTheFilesCameraAndLights) {
  gltf.set("/cameras/0", R"({"name": "wide", "type": "perspective",
      "perspective": {"yfov": 1.5707963268, "znear": 0.5, "zfar": 50}})");
  gltf.set("/extensions/KHR_lights_punctual/lights/0",
           R"({"type": "spot", "color": [1, 0.5, 0], "intensity": 4,
               "spot": {"innerConeAngle": 0.25, "outerConeAngle": 0.5}})");
  gltf.set("/nodes/1", R"({"camera": 0, "translation": [4, 0, 0], "rotation": [0, 0.70710678, 0, 0.70710678],
      "extensions": {"KHR_lights_punctual": {"light": 0}}})");
  EXPECT_THAT(show().lights, IsEmpty());

  const Scene scene = show("camera: wide, lights: 0.5, scale: 2");
  EXPECT_THAT(seenAt(scene, {0, 2, -4}), isAt(640 + 180, 360 - 90, 8));
  EXPECT_EQ(std::tuple(scene.camera.nearClip, scene.camera.farClip), std::tuple(0.5, 50));
  const Light spot = scene.lights.at(0);
  EXPECT_THAT(spot.position, isAt(8, 0, 0));
  EXPECT_THAT(spot.direction, isAt(-1, 0, 0));
  EXPECT_THAT(spot.power, isAt(2, 1, 0));
  EXPECT_NEAR(radians(spot.cone), 1, 1e-6);
  EXPECT_EQ(spot.blend, 0.5);
  EXPECT_THAT(errorFrom([&] { show("camera: wider"); }), HasSubstr("no camera 'wider'; did you mean 'wide'?"));
}

TEST_F(Gltf, EveryIndexAndRangeIsChecked) {
  gltf.attribute("JOINTS_0") = gltf.add("VEC4", std::vector<uint8_t>(16, 0));
  gltf.attribute("WEIGHTS_0") = gltf.add("VEC4", std::vector<float>(16, 0.25));
  gltf.animate(0, "scale", {1, 1, 1, 2, 2, 2});
  gltf.set("/skins", R"([{"joints": [0]}])");
  gltf.set("/nodes/0/skin", "0");
  const GltfFile valid = gltf;
  const std::string kPrimitive = "/meshes/0/primitives/0";
  const std::vector<std::array<std::string, 3>> mistakes{
      {"/extensionsRequired", R"(["VENDOR_novelty"])", "'VENDOR_novelty' is not supported"},
      {"/asset/version", R"("1.0")", "only glTF 2 is read"},
      {"/scenes", R"([{"nodes": [1]}])", "scenes[0].nodes: the index 1 is out of range"},
      {"/nodes/0/mesh", "1", "nodes[0].mesh: the index 1"},
      {"/nodes/0/camera", "0", "nodes[0].camera: the index 0"},
      {"/nodes/0/skin", "1", "nodes[0].skin: the index 1"},
      {"/nodes/0/children", "[0]", "nodes[0]: its parents form a cycle"},
      {"/nodes/0/scale", "[1, 2]", "nodes[0].scale: expected 3 numbers, not 2"},
      {"/skins/0/joints", "[-2]", "skins[0].joints: the index -2"},
      {kPrimitive + "/material", "0", "primitives[0].material: the index 0"},
      {kPrimitive + "/attributes/NORMAL", "99", "NORMAL: the index 99"},
      {kPrimitive + "/attributes/NORMAL", "1", "NORMAL: accessors[1] is of the wrong type"},
      {kPrimitive + "/attributes/NORMAL", "5", "NORMAL: it has 2 elements for 4 vertices"},
      {kPrimitive + "/attributes/JOINTS_0", "3", "accessors[3]: expected unsigned integers"},
      {"/accessors/2/bufferView", "3", "its mesh uses joint 128, and its skin has 1"},
      {"/accessors/0/count", "3", "indices: the index 3 is out of range"},
      {"/accessors/0/count", "5", "accessors[0]: its 5 elements reach past the 48 bytes of bufferViews[0]"},
      {"/accessors/0/byteOffset", "4611686018427387904", "accessors[0]: its 4 elements reach past"},
      {"/accessors/0/bufferView", "99", "accessors[0].bufferView: the index 99"},
      {"/bufferViews/0/byteOffset", "4000", "bufferViews[0]: it reaches past"},
      {"/bufferViews/0/byteStride", "8", "more than the byteStride"},
      {"/animations/0/channels/0/target/node", "1", "target.node: the index 1"},
      {"/animations/0/channels/0/sampler", "1", "sampler: the index 1"},
      {"/animations/0/samplers/0/interpolation", R"("CUBICSPLINE")", "its 2 keys need 18 numbers, not 6"},
      {"/animations/0/samplers/0/input", "1", "input: expected rising times"},
  };
  for (const auto& [pointer, value, message] : mistakes) {
    gltf = valid;
    gltf.set(pointer, value);
    EXPECT_THAT(errorFrom([&] { show(); }), testing::AllOf(StartsWith("a.glb: "), HasSubstr(message))) << pointer;
  }
}

TEST_F(Gltf, AFileThatStandsForFarMoreThanItHoldsIsRefusedBeforeItIsRead) {
  const GltfFile valid = gltf;
  gltf.set("/accessors/2", R"({"componentType": 5126, "type": "VEC3", "count": 30000000})");
  for (int i = 0; i < 3; ++i) gltf.primitive(i)["attributes"]["POSITION"] = 2;
  EXPECT_THAT(errorFrom([&] { show(); }),
              StartsWith("a.glb: meshes[0]: with this, the file expands to over 200 million"));

  gltf = valid;
  for (int i = 0; i <= 1000; ++i) {
    gltf.primitive(i) = valid.json["meshes"][0]["primitives"][0];
    gltf.json["nodes"][i]["mesh"] = 0;
  }
  EXPECT_EQ(errorFrom([&] { show(); }), "a.glb: nodes[999]: the nodes show over 1000000 primitives in all");

  putFile("b.gltf",
          R"({"asset": {"version": "2.0"}, "other": )" + std::string(100000, '[') + std::string(100000, ']') + "}");
  EXPECT_EQ(errorIn("objects: [{mesh: b.gltf}]"), "b.gltf: its arrays and objects nest more than 256 deep");
}

TEST_F(Gltf, AFileThatIsCutShortOrLacksItsBufferIsRefused) {
  gltf.save();
  const std::string whole = contentsOf("a.glb");
  for (size_t size = 0; size < whole.size(); size += 5) {
    putFile("a.glb", whole.substr(0, size));
    EXPECT_THAT(errorIn("objects: [{mesh: a.glb}]"), StartsWith("a.glb: ")) << size;
  }
  std::filesystem::remove("a b.bin");
  EXPECT_THAT(errorIn("objects: [{mesh: a.gltf}]"), StartsWith("a.gltf: buffers[0]: cannot read a b.bin"));
}

}  // namespace
}  // namespace olema
