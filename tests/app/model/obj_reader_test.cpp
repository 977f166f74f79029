#include "app/model/obj/obj_reader.h"

#include <fmt/core.h>

#include <random>

#include "tests/support/scene_test.h"

namespace olema {
namespace {

using testing::FieldsAre;

const std::string kPoints = "v -1 -0.5 0\nv 1 -0.5 0\nv 1 0.5 0\nv -1 0.5 0\n";
const std::string kQuad = kPoints + "f 1 2 3 4\n";

Mesh parse(const std::string& text, size_t chunkBytes = kObjChunkBytes) {
  return parseObj(text, "a.obj", chunkBytes).mesh;
}

std::string errorIn(const std::string& text, size_t chunkBytes = kObjChunkBytes) {
  return errorFrom([&] { return parse(text, chunkBytes); });
}

std::string replaced(const std::string& text, char old, const std::string& replacement) {
  std::string result;
  for (const char letter : text) result += letter == old ? replacement : std::string(1, letter);
  return result;
}

auto arraysOf(const Mesh& mesh) {
  return std::tuple(mesh.rest.positions, mesh.rest.normals, mesh.uvs, mesh.colors, mesh.faceStarts, mesh.cornerVertices,
                    mesh.cornerUvs, mesh.cornerNormals);
}

TEST(ObjReader, HowAFileIsSavedDoesNotChangeItsMesh) {
  const Mesh wanted = parse(kQuad);
  EXPECT_THAT(wanted.faceVertices(0), ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(wanted.rest.positions.at(3), isAt(-1, 0.5, 0));
  for (const std::string& text :
       {"\xEF\xBB\xBF" + kQuad, replaced(kQuad, '\n', "\r\n"), replaced(kQuad, '\n', "\r"), replaced(kQuad, ' ', " \t"),
        replaced(kQuad, '\n', " # note\n\n  "), replaced(kQuad, '5', "50E+000"), kPoints + "f 1 2 3 4",
        kPoints + "f -4 -3 -2 -1\n", kPoints + "f 1 2 \\\r\n 3 4\n", "# C:\\models\\\n" + kQuad,
        "f 1 2 3 4\n" + kPoints, kPoints + "f 1/1/1 2/2/1 3/3/1 4/4/1\n", "# joined\n\uFEFF" + kQuad,
        kQuad + "vn -1.#IND00 -1.#IND00 -1.#IND00\nvt 1.#QNAN nan\n",
        "mtllib gone.mtl\no a\ng b\nusemtl c\ns off\n" + kQuad + "l 1 2\nf 1 2"}) {
    EXPECT_EQ(arraysOf(parse(text)), arraysOf(wanted)) << text;
  }
}

TEST(ObjReader, CornersWithoutAUvOrNormalGetZero) {
  const Mesh mesh = parse(kPoints + "vt 0.25 0.75 0\nvn 0 0 1\nf 1 2 3\nf 1/1 2//1 3/1/1\n");
  EXPECT_THAT(mesh.uvs, ElementsAre(Vec2f(0.25, 0.75), Vec2f(0)));
  EXPECT_THAT(mesh.cornerUvs, ElementsAre(1, 1, 1, 0, 1, 0));
  EXPECT_THAT(mesh.rest.normals, ElementsAre(Vec3f(0, 0, 1), Vec3f(0)));
  EXPECT_THAT(mesh.cornerNormals, ElementsAre(1, 1, 1, 1, 0, 0));
}

TEST(ObjReader, ALooseEdgeGivesTheFacesNoUvsOrNormals) {
  const Mesh mesh = parse(kQuad + "vt 1 1\nvn 0 0 1\nf 1/1/1 2/1/1\n");
  EXPECT_EQ(mesh.faceCount(), 1);
  EXPECT_THAT(mesh.cornerUvs, IsEmpty());
  EXPECT_THAT(mesh.cornerNormals, IsEmpty());
}

TEST(ObjReader, VertexColoursAreSrgbFractionsOrBytesAndWhiteWhereMissing) {
  EXPECT_THAT(parse("v 0 0 0\nv 0 0 0 0.5 0 1\nv 0 0 0 1").colors, ElementsAre(Vec3f(1), isAt(0.214, 0, 1), Vec3f(1)));
  EXPECT_THAT(parse("v 0 0 0 255 0 51").colors, ElementsAre(isAt(1, 0, 0.0331)));
}

TEST(ObjReader, ReadsOpenSubdivsTags) {
  const SubdivisionTags tags = parse(kQuad + R"(
t crease 2/1/0 0 1 2.5
t crease 4/1/0 1 2 2 3 50
t corner 2/2/0 0 3 1 2
t hole 1/0/0 0
t interpolateboundary 1/0/0 2
t creasemethod 0/0/1 chaikin
t unheardof 1/0/0 7
)")
                                   .tags;
  EXPECT_THAT(tags.creases, ElementsAre(FieldsAre(0, 1, 2.5), FieldsAre(1, 2, 10), FieldsAre(2, 3, 10)));
  EXPECT_THAT(tags.corners, ElementsAre(FieldsAre(0, 1), FieldsAre(3, 2)));
  EXPECT_THAT(tags.holes, ElementsAre(0));
  EXPECT_EQ(tags.boundary, SubdivisionTags::Boundary::kEdgesOnly);
  EXPECT_TRUE(tags.chaikinCreases);
}

TEST(ObjReader, AMistakeNamesItsLineAndColumnInWhicheverChunkItIs) {
  const std::string before = kQuad + replaced(std::string(94, '.'), '.', "# a comment\r\n");
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"f 1 2 5", "100:7: there is no vertex 5; the file has 4"},
      {"f 1 \\\r 2 -5", "101:4: a negative index counts back past the first vertex"},
      {"f 1/-1 2 -5\nv x", "100:3: a negative index counts back past the first uv"},
      {"f 0 1 2", "100:3: expected a corner such as 1, 1/2 or 1/2/3, counted from 1, not '0'"},
      {"f 1 2 99999999999999999999", "100:7: this vertex index is larger than any file can hold"},
      {"f 1/2 2/1 3/1\nvt 0 0", "100:3: there is no uv 2; the file has 1"},
      {"v 1 2", "100:6: a vertex needs three numbers"},
      {"v 1,5 2 3", "100:3: expected a number, not '1,5'; write it as 1.5"},
      {"v 0 nan 0", "100:5: a vertex needs numbers up to"},
      {"v\u00A00 0 0", "100:2: this is a no-break space"},
      {"t crease 2/1/0 0 2 1", "100:10: a crease must lie on an edge"},
      {"t crease 2/1/0 0 1", "100:19: this tag has fewer values than its counts promise"},
      {"t crease 2/1/0 0 1 -2", "100:20: a sharpness must be 0 or more, not -2"},
      {"t hole 1/0/0 1", "100:14: there is no face 1"},
  };
  for (const auto& [line, message] : mistakes) {
    for (const size_t chunkBytes : {size_t(20), kObjChunkBytes}) {
      for (const size_t lineEnds : {1, 500}) {
        EXPECT_THAT(errorIn(before + line + std::string(lineEnds, '\n'), chunkBytes), StartsWith("a.obj:" + message));
      }
    }
  }
}

TEST(ObjReader, NumbersAreThoseOfTheCLibrary) {
  std::mt19937_64 random(1);
  std::string text;
  std::vector<Vec3f> wanted;
  for (int i = 0; i < 5000; ++i) {
    const double number = std::ldexp(double(int64_t(random())), -40 - int(random() % 40));
    const std::string fixed = fmt::format("{:.{}f}", number, random() % 20), general = fmt::format("{:+g}", number);
    text += fmt::format("v {} {} .5\n", fixed, general);
    wanted.emplace_back(std::stod(fixed), std::stod(general), 0.5);
  }
  EXPECT_EQ(parse(text).rest.positions, wanted);
}

TEST(ObjReader, TheMeshDoesNotDependOnHowTheFileIsCut) {
  std::mt19937 random(1);
  std::string text = kPoints + "vt 0 0\nvn 0 0 1\n";
  for (int i = 0; i < 2000; ++i) {
    const std::vector<std::string> statements{fmt::format("v {} 0 1", i),
                                              fmt::format("v 1 \\\n{} 0 0.5 0 1", i),
                                              fmt::format("vt {} 1", i),
                                              fmt::format("vn 1 {} 0", i),
                                              "f 1 2 3",
                                              "f -1/-1 -2/1 \\ \r\n -3/-1 4/1",
                                              "f -1//-1 2//1 -4//1",
                                              "f -1 -2",
                                              "# \\"};
    text += statements[random() % statements.size()] + std::array{"\n", "\r\n", "\r"}[random() % 3];
  }
  const Mesh whole = parse(text);
  EXPECT_GT(whole.faceCount(), 500);
  for (const size_t chunkBytes : {1, 7, 100, 5000}) EXPECT_TRUE(arraysOf(parse(text, chunkBytes)) == arraysOf(whole));
}

}  // namespace
}  // namespace olema
