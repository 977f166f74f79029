
#include "app/model/obj/obj_reader.h"

#include "tests/support/image_files.h"
#include "tests/support/material_probe.h"
#include "tests/support/scene_test.h"

namespace olema {
namespace {

const std::string kRedAndBlue = "newmtl red\nKd 1 0 0\nnewmtl Material #25\nKd 0 0 1\n";

/// Four triangles in a row: one without a material, a red, a blue and a red.
std::string stripObj(int height = 1) {
  std::string text = "mtllib a.mtl\n";
  for (int x = 0; x < 6; ++x) text += "v " + std::to_string(x) + " " + std::to_string(x % 2 * height) + " 0\n";
  return text + "f 1 3 2\nusemtl red\nf 2 3 4\nusemtl Material #25\nf 3 5 4\nusemtl red # again\nf 4 5 6\n";
}

class Mtl : public SceneTest {
 protected:
  MaterialProbe probe(const std::string& statements) {
    putFile("a.obj", "mtllib a.mtl\nusemtl m\n" + kTriangleObj);
    putFile("a.mtl", "newmtl m\n" + statements);
    return MaterialProbe(*objectOf("{mesh: a.obj}").material);
  }
};

TEST_F(Mtl, EachMaterialsFacesAreASurfaceUnlessTheSceneGivesOne) {
  putFile("a.obj", stripObj());
  putFile("a.mtl", kRedAndBlue);
  const std::vector<Object> parts = sceneOf("objects: [{mesh: a.obj, subdivision: none}]").objects;
  ASSERT_THAT(parts, SizeIs(4));
  EXPECT_THAT(parts[0].material->baseColor.constant, isAt(0.8, 0.8, 0.8));
  EXPECT_THAT(parts[1].material->baseColor.constant, isAt(1, 0, 0));
  EXPECT_THAT(parts[2].material->baseColor.constant, isAt(0, 0, 1));
  EXPECT_THAT(parts[1].mesh->faceSubsets, ElementsAre(0, 1, 2, 3));
  EXPECT_EQ(parts[3].material, parts[1].material);
  EXPECT_TRUE(parts[2].continues(parts[1]));
  EXPECT_EQ(objectOf("{mesh: a.obj, material: {}}").subset, std::nullopt);
  EXPECT_THAT(open("a.obj")->at(1).objects, SizeIs(4));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Mtl, NamesDoNotDependOnWhereTheFileIsCutIntoChunks) {
  std::string text;
  for (int i = 0; i < 20; ++i) text += stripObj();
  EXPECT_EQ(parseObj(text, "", 30).names, parseObj(text, "").names);
  EXPECT_EQ(parseObj(text, "", 30).names.materials.back().line, 20 * 14 - 1);
}

TEST_F(Mtl, ASequencesSubsetsMoveAndShareTheirMesh) {
  putFile("a.1.obj", stripObj(1));
  putFile("a.2.obj", stripObj(5));
  putFile("a.mtl", kRedAndBlue);
  const auto file = load("objects: [{mesh: a.#.obj, subdivision: none}]");
  const Object blue = file->at(1).objects.at(2);
  EXPECT_THAT(vertexOf(blue, 3, 0.25), isAt(3, 2, 0));
  EXPECT_EQ(file->at(2).objects.at(2).mesh, blue.mesh);
  EXPECT_THAT(file->files({1}), SizeIs(4));
}

TEST_F(Mtl, ValuesBecomeThoseOfTheMetallicRoughnessModel) {
  const Look phong = probe("Kd 0.25\nKs 0.25 0.25 0.25\nNs 640\nKe 1 2 3\nTr 0.25 # note").at(Spot());
  EXPECT_THAT(phong.baseColor, isAt(0.25, 0.25, 0.25));
  EXPECT_THAT(phong.emission, isAt(1, 2, 3));
  EXPECT_THAT(Vec3f(phong.specular, phong.roughness, phong.opacity), isAt(0.5, 0.2, 0.75));
  const Look physical = probe("Ns 640\nPr 0.7\nPm 1\nd 0.5\nTr 0.9").at(Spot());
  EXPECT_THAT(Vec3f(physical.metallic, physical.roughness, physical.opacity), isAt(1, 0.7, 0.5));
  EXPECT_EQ(probe("Ks 1 1 1\nillum 1").at(Spot()).specular, 0);
}

TEST_F(Mtl, IsReadAsBlenderAndScannersMeanIt) {
  EXPECT_EQ(probe("Tr 1").at(Spot()).opacity, 1);
  EXPECT_EQ(probe("Ka 0.75 0.75 0.75\nillum 3").at(Spot()).metallic, 0.75F);
  EXPECT_EQ(probe("Ka 1 1 1\nillum 2").at(Spot()).metallic, 0);
  putFile("a -s.png", plainPng(packedPixel(51, 51, 51)));
  EXPECT_NEAR(probe("Ks 0.5\nNs 900\nmap_Ns a -s.png").at(Spot()).roughness, 0.2, 1e-6);
  putFile("a.png", quartersPng());
  EXPECT_THAT(probe("map_Ke a.png -s 3 1 1 -o 0 0.5").at(0.25F, 0.25F).emission, isAt(0, 1, 0));
}

TEST_F(Mtl, MapsFollowTheirOptions) {
  putFile("a.png", quartersPng());
  EXPECT_THAT(probe("Kd 0.5 1 1\nmap_Kd a.png").at(0.25F, 0.75F).baseColor, isAt(0.5, 0, 0));
  EXPECT_THAT(probe("map_Ke -s 3 1 1 -o 0 0.5 a.png").at(0.25F, 0.25F).emission, isAt(0, 1, 0));
  EXPECT_THAT(probe("map_Kd -blendu off -clamp on a.png").at(-0.25F, 0).baseColor, isAt(0, 0, 1));
  EXPECT_NEAR(probe("map_d a.png").at(0.75F, 0.25F).opacity, 0.2, 1e-6);
  EXPECT_EQ(probe("Pr 0.1\nmap_Pr -imfchan b -mm 0.25 0.5 a.png").at(0.25F, 0.25F).roughness, 0.75F);
}

TEST_F(Mtl, ABumpMapMayHoldHeightsOrNormals) {
  putFile("a.png", pngBytes(byteImage(256, 4, [](int x, int) { return packedPixel(x, x, x); })));
  const Vec3f downhill = probe("bump -bm 50 a.png").at(Spot()).normal;
  EXPECT_NEAR(downhill.x / downhill.z, -0.5, 0.01);
  putFile("a.png", plainPng(packedPixel(153, 102, 255)));
  for (const std::string keyword : {"map_Bump", "norm"}) {
    const Vec3f normal = probe(keyword + " -bm 2 a.png").at(Spot()).normal;
    EXPECT_THAT(normal / normal.z, isAt(0.4, -0.4, 1));
  }
}

TEST_F(Mtl, IsReadAsOtherSystemsSaveIt) {
  std::filesystem::create_directories("My Maps");
  putFile("My Maps/it's red.png", plainPng(packedPixel(255, 0, 0)));
  putFile("a.obj", "mtllib my library.mtl\r\nusemtl m\r\n" + kTriangleObj);
  for (const std::string text : {"\xEF\xBB\xBFnewmtl m\r\n\tmap_Kd My Maps\\it's red.png \r\n",
                                 "newmtl m\rMAP_KD C:\\Users\\me\\my maps\\IT'S RED.PNG",
                                 "newmtl m\nmap_Ks\nmap_Kd -s 1 1 \\\n \"My Maps/it's red.png\"\n"}) {
    putFile("my library.mtl", text);
    EXPECT_THAT(MaterialProbe(*objectOf("{mesh: a.obj}").material).at(Spot()).baseColor, isAt(1, 0, 0)) << text;
  }
}

TEST_F(Mtl, AMissingFileOrNameIsAWarningAndAMistakeIsAnError) {
  putFile("a.obj", stripObj());
  objectOf("{mesh: a.obj, material: {}}");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(objectOf("{mesh: a.obj}").mesh->faceCount(), 4);
  EXPECT_THAT(warnings, ElementsAre(StartsWith("a.obj:1: mtllib: warning: cannot read a.mtl")));
  putFile("a.mtl", "newmtl red");
  objectOf("{mesh: a.obj}");
  EXPECT_THAT(warnings.back(), StartsWith("a.obj:11: usemtl: warning: no MTL file has 'Material #25'"));
  EXPECT_THAT(errorFrom([&] { probe("\nKd 0,5 0 0"); }), StartsWith("a.mtl:3:4: Kd: expected a number, not '0,5'"));
  EXPECT_THAT(errorFrom([&] { probe("  Kd 1 \\\r\n\t0 x"); }), StartsWith("a.mtl:3:4: Kd: expected a number, not 'x'"));
  EXPECT_THAT(errorFrom([&] { probe("Kd 1 0"); }), StartsWith("a.mtl:2:7: Kd: expected another number"));
  EXPECT_THAT(errorFrom([&] { probe("Kd\u00A01"); }), StartsWith("a.mtl:2:3: this is a no-break space"));
  EXPECT_THAT(errorFrom([&] { probe("bump -x 1 b.png"); }), StartsWith("a.mtl:2:6: bump: MTL has no option '-x'"));
  EXPECT_THAT(errorFrom([&] { probe("map_Kd b.png"); }), StartsWith("a.mtl:2: map_Kd: cannot read b.png"));
}

TEST_F(Mtl, ItAndItsPicturesJoinTheFingerprint) {
  putFile("a.png", plainPng(0));
  probe("map_Kd a.png");
  for (const char* name : {"a.png", "a.mtl"}) {
    const std::string before = open("a.obj")->fingerprint(1);
    putFile(name, contentsOf(name) + "\n");
    EXPECT_NE(open("a.obj")->fingerprint(1), before);
  }
  EXPECT_THAT(open("a.obj")->files({1}), SizeIs(3));
}

}  // namespace
}  // namespace olema
