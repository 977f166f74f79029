#include <fmt/format.h>

#include "app/model/ply/ply_reader.h"
#include "app/model/stl/stl_reader.h"
#include "tests/support/image_files.h"
#include "tests/support/material_probe.h"
#include "tests/support/scene_test.h"

namespace olema {
namespace {

template <class Number>
std::string bytesOf(std::initializer_list<Number> numbers, bool bigEndian = false) {
  std::string bytes;
  for (const Number& number : numbers) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
    if (bigEndian) std::reverse(bytes.end() - sizeof number, bytes.end());
  }
  return bytes;
}

std::string plyHeader(const std::string& format, const std::string& faces = "element face 1\n") {
  return "ply\nformat " + format + " 1.0\ncomment by a test\nelement vertex 4\n" +
         "property float x\nproperty float y\nproperty double z\n" +
         "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty short quality\n" + faces +
         "property list uchar int vertex_indices\nend_header\n";
}

const std::string kPlyVertices =
    "0 0 0.5 255 188 0 -7\n1 0 0.5 255 188 0 -7\n0 1 0.5 255 188 0 -7\n1 1 0.5 255 188 0 -7\n";

using PlainMeshes = SceneTest;

TEST_F(PlainMeshes, PlyIsTheSameInTextAndInEitherByteOrder) {
  const Mesh text = parsePly(plyHeader("ascii") + kPlyVertices + "4 0 1 3 2\n", "").mesh;
  EXPECT_THAT(text.rest.positions.at(3), isAt(1, 1, 0.5));
  EXPECT_THAT(text.colors.at(3), isAt(1, 0.5029, 0));
  EXPECT_THAT(text.cornerVertices, ElementsAre(0, 1, 3, 2));
  for (const bool big : {false, true}) {
    std::string bytes = plyHeader(big ? "binary_big_endian" : "binary_little_endian");
    for (const Vec3f& at : text.rest.positions) {
      bytes += bytesOf({at.x, at.y}, big) + bytesOf({0.5}, big) + bytesOf<uint8_t>({255, 188, 0, 1, 2});
    }
    const Mesh binary = parsePly(bytes + '\4' + bytesOf({0, 1, 3, 2}, big), "").mesh;
    EXPECT_EQ(binary.rest.positions, text.rest.positions);
    EXPECT_EQ(binary.colors, text.colors);
    EXPECT_EQ(binary.cornerVertices, text.cornerVertices);
    EXPECT_THAT(errorFrom([&] { parsePly(bytes + '\4', "a.ply"); }), HasSubstr("ends too soon"));
  }
}

TEST_F(PlainMeshes, APlysStripsKeepTheirWinding) {
  const std::string ply = plyHeader("ascii", "element tristrips 1\n") + kPlyVertices + "8 0 1 2 3 -1 3 2 1";
  EXPECT_THAT(parsePly(ply, "").mesh.cornerVertices, ElementsAre(0, 1, 2, 2, 1, 3, 3, 2, 1));
}

TEST_F(PlainMeshes, APlyShowsItsPicture) {
  putFile("four quarters.png", quartersPng());
  putFile("a.ply", plyHeader("ascii",
                             "comment TextureFile four quarters.png\nelement face 1\n"
                             "property list uchar float texcoord\n") +
                       kPlyVertices + "6 0 0 1 0 0.5 1 3 0 1 2");
  const Object object = objectOf("{mesh: a.ply}");
  EXPECT_EQ(object.mesh->uvs.at(object.mesh->cornerUvs.at(2)), Vec2f(0.5F, 1));
  EXPECT_THAT(MaterialProbe(*object.material).at(0.25F, 0.75F).baseColor, isAt(1, 0, 0));
  EXPECT_THAT(open("a.ply")->files({1}), SizeIs(2));
}

TEST_F(PlainMeshes, APlysMistakeNamesItsLine) {
  const auto errorOf = [](const std::string& ply) { return errorFrom([&] { parsePly(ply, "a.ply"); }); };
  EXPECT_THAT(errorOf(plyHeader("ascii") + kPlyVertices + "3 0 1 4"), StartsWith("a.ply:19:7: there is no vertex 4"));
  EXPECT_THAT(errorOf(plyHeader("ascii") + "0 0,5" + kPlyVertices), StartsWith("a.ply:15:3: expected a number"));
  EXPECT_THAT(errorOf(plyHeader("ascii", "element face 2000000000\n") + kPlyVertices), HasSubstr("ends too soon"));
}

TEST_F(PlainMeshes, StlIsWeldedAndTheSameInTextAndBinary) {
  std::string text = "solid vertex\r\n", binary = fmt::format("{:80}", "solid, but binary") + bytesOf({2});
  for (const float side : {-1.0F, 1.0F}) {
    text += fmt::format("FACET normal 0 0 0\r\nouter loop vertex 0 0 0 vertex 0 1e0 0 vertex {} 0 0 endloop endfacet\n",
                        side);
    binary += bytesOf<float>({0, 0, 0, 0, 0, 0, 0, 1, 0, side, 0, 0}) + bytesOf<uint16_t>({0});
  }
  for (const std::string& bytes : {text, binary}) {
    const Mesh mesh = parseStl(bytes, "").mesh;
    EXPECT_THAT(mesh.cornerVertices, ElementsAre(0, 1, 2, 0, 1, 3));
    EXPECT_THAT(mesh.rest.positions.at(2), isAt(-1, 0, 0));
    EXPECT_THAT(mesh.colors, IsEmpty());
    EXPECT_THAT(errorFrom([&] { parseStl(bytes.substr(0, bytes.size() - 12), "a.stl"); }), HasSubstr("ends"));
  }
  binary.replace(binary.size() - 2, 2, bytesOf<uint16_t>({0xFC00}));
  EXPECT_THAT(parseStl(binary, "").mesh.colors.back(), isAt(1, 0, 0));
}

}  // namespace
}  // namespace olema
