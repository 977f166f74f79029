// glTF's compressed geometry, its instances, and what is said of the extensions that are not read.
#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <meshoptimizer.h>

#include "tests/app/model/gltf_file.h"

namespace olema {
namespace {

class GltfExtensions : public GltfTest {
 protected:
  int addBytes(std::string_view bytes) { return gltf.add("SCALAR", std::vector<uint8_t>(bytes.begin(), bytes.end())); }
  std::string error() {
    return errorFrom([&] { show(); });
  }

  /// The corners of the first face, summed.
  Vec3d cornerSum() {
    const Object object = first();
    Vec3d sum(0);
    for (const int vertex : object.mesh->faceVertices(0)) sum += vertexOf(object, vertex);
    return sum;
  }

  const std::array<Vec3f, 4> corners{{{1, 0, 0}, {0, 2, 0}, {0, 0, 4}, {9, 9, 9}}};
};

TEST_F(GltfExtensions, DracoIsDecoded) {
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(1);
  const int positions = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
  builder.SetAttributeValuesForFace(positions, draco::FaceIndex(0), corners.data(), &corners[1], &corners[2]);
  draco::EncoderBuffer encoded;
  ASSERT_TRUE(draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &encoded).ok());
  for (const int accessor : {0, 1}) gltf.json["accessors"][accessor].erase("bufferView");
  gltf.set("/extensionsRequired", R"(["KHR_draco_mesh_compression"])");
  const auto pack = [&](size_t size) {
    const int view = addBytes({encoded.data(), size});
    gltf.primitive()["extensions"]["KHR_draco_mesh_compression"] = {{"bufferView", view},
                                                                    {"attributes", {{"POSITION", 0}}}};
  };
  pack(encoded.size());
  EXPECT_THAT(cornerSum(), isAt(1, 2, 4));
  pack(encoded.size() / 2);
  EXPECT_THAT(error(), HasSubstr("its data is damaged"));
}

TEST_F(GltfExtensions, MeshoptIsDecoded) {
  std::vector<uint8_t> encoded(meshopt_encodeVertexBufferBound(4, sizeof(Vec3f)));
  encoded.resize(meshopt_encodeVertexBuffer(encoded.data(), encoded.size(), corners.data(), 4, sizeof(Vec3f)));
  GltfFile::Json packed = gltf.json["bufferViews"][gltf.add("SCALAR", encoded)];
  packed.update({{"mode", "ATTRIBUTES"}, {"count", 4}, {"byteStride", 12}});
  gltf.json["bufferViews"][0]["extensions"]["EXT_meshopt_compression"] = packed;
  EXPECT_THAT(cornerSum(), isAt(1, 2, 4));
  gltf.set("/bufferViews/0/extensions/EXT_meshopt_compression/count", "1000000000");
  EXPECT_THAT(error(), HasSubstr("more than the file's bytes can hold"));
}

TEST_F(GltfExtensions, InstancesArePlacedWithinTheirNode) {
  gltf.set("/nodes/0/scale", "[2, 2, 2]");
  gltf.json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
      {"TRANSLATION", gltf.add<float>("VEC3", {0, 0, 1, 5, 0, 0})},
      {"SCALE", gltf.add<float>("VEC3", {1, 1, 1, 1, 3, 1})}};
  const std::vector<Object> objects = show().objects;
  ASSERT_THAT(objects, SizeIs(2));
  EXPECT_THAT(vertexOf(objects[0], 2), isAt(2, 2, 2));
  EXPECT_THAT(vertexOf(objects[1], 2), isAt(12, 6, 0));
  EXPECT_EQ(objects[0].mesh, objects[1].mesh);
  EXPECT_NE(objects[0].id, objects[1].id);
}

TEST_F(GltfExtensions, OneThatIsNotReadIsNamedIfItWouldShow) {
  gltf.set("/extensionsUsed", R"(["KHR_materials_sheen", "KHR_xmp_json_ld", "KHR_materials_dispersion"])");
  gltf.set("/extensionsRequired", R"(["KHR_materials_sheen"])");
  show();
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("'KHR_materials_dispersion' is not supported")));
  gltf.set("/extensionsRequired", R"(["KHR_texture_basisu"])");
  EXPECT_THAT(error(), HasSubstr("KTX2"));
}

TEST_F(GltfExtensions, TheLeastVersionDecidesAndAnIndexMayHaveAPoint) {
  gltf.set("/asset", R"({"version": "2.7", "minVersion": "2.0"})");
  gltf.set("/nodes/0/mesh", "0.0");
  EXPECT_THAT(show().objects, SizeIs(1));
  gltf.set("/asset/minVersion", R"("2.1")");
  EXPECT_THAT(error(), HasSubstr("asset.minVersion: only glTF 2.0"));
  gltf.set("/asset", R"({"version": "1.0"})");
  EXPECT_THAT(error(), HasSubstr("glTF 1"));
}

}  // namespace
}  // namespace olema
