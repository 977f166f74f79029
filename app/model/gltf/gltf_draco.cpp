// KHR_draco_mesh_compression, through Draco.
#include <draco/compression/decode.h>
#include <tbb/parallel_for.h>

#include "app/model/gltf/gltf_compression.h"

namespace olema {
namespace {

/// One compressed primitive.
struct DracoJob {
  tinygltf::Primitive* primitive;
  GltfValue packed;
  std::span<const unsigned char> bytes;
  std::unique_ptr<draco::Mesh> mesh = nullptr;
  std::string mistake{};
};

void decodeDraco(DracoJob& job) {
  draco::DecoderBuffer buffer;
  buffer.Init(reinterpret_cast<const char*>(job.bytes.data()), job.bytes.size());
  try {
    auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    job.mistake = decoded.status().error_msg_string();
    if (decoded.ok()) job.mesh = std::move(decoded).value();
  } catch (const std::length_error& error) {
    job.mistake = error.what();
  }
}

/// Returns the index of a new accessor, which is `accessor` with these bytes.
int addAccessor(tinygltf::Accessor accessor, std::span<const std::byte> bytes, tinygltf::Model& model) {
  tinygltf::BufferView& view = model.bufferViews.emplace_back();
  view.buffer = int(model.buffers.size());
  view.byteLength = bytes.size();
  const auto* first = reinterpret_cast<const unsigned char*>(bytes.data());
  model.buffers.emplace_back().data.assign(first, first + bytes.size());
  accessor.bufferView = int(model.bufferViews.size()) - 1;
  accessor.byteOffset = 0;
  accessor.sparse.isSparse = false;
  model.accessors.push_back(std::move(accessor));
  return int(model.accessors.size()) - 1;
}

/// As glTF numbers it; -1 if it has no such type.
int componentTypeOf(draco::DataType type) {
  switch (type) {
    case draco::DT_INT8: return TINYGLTF_COMPONENT_TYPE_BYTE;
    case draco::DT_UINT8: return TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE;
    case draco::DT_INT16: return TINYGLTF_COMPONENT_TYPE_SHORT;
    case draco::DT_UINT16: return TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT;
    case draco::DT_UINT32: return TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
    case draco::DT_FLOAT32: return TINYGLTF_COMPONENT_TYPE_FLOAT;
    default: return -1;
  }
}

int addAttribute(const draco::Mesh& mesh, const GltfValue& id, tinygltf::Accessor accessor, tinygltf::Model& model) {
  const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(uint32_t(id.count(0)));
  if (attribute == nullptr || attribute->num_components() != tinygltf::GetNumComponentsInType(accessor.type)) {
    id.fail("the compressed mesh has no such attribute, of its accessor's type");
  }
  const auto size = size_t(attribute->byte_stride());
  std::vector<std::byte> bytes(size * mesh.num_points());
  for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
    if (attribute->mapped_index(point).value() >= attribute->size()) id.fail("its data is damaged");
    attribute->GetMappedValue(point, &bytes[size * point.value()]);
  }
  accessor.componentType = componentTypeOf(attribute->data_type());
  accessor.count = mesh.num_points();
  return addAccessor(std::move(accessor), bytes, model);
}

void adopt(const DracoJob& job, const GltfDocument& document, tinygltf::Model& model) {
  if (!job.mesh) job.packed.fail("its data is damaged: " + job.mistake);
  for (auto& [name, accessor] : job.primitive->attributes) {
    const GltfValue id = job.packed["attributes"][name];
    if (id) accessor = addAttribute(*job.mesh, id, document.item(model.accessors, accessor, id.key()), model);
  }
  std::vector<uint32_t> indices;
  for (draco::FaceIndex face(0); face < job.mesh->num_faces(); ++face) {
    for (const draco::PointIndex& point : job.mesh->face(face)) indices.push_back(point.value());
  }
  tinygltf::Accessor accessor;
  accessor.type = TINYGLTF_TYPE_SCALAR;
  accessor.componentType = TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
  accessor.count = indices.size();
  job.primitive->indices = addAccessor(accessor, std::as_bytes(std::span(indices)), model);
  job.primitive->mode = TINYGLTF_MODE_TRIANGLES;
}

}  // namespace

void decompressDraco(const GltfDocument& document, tinygltf::Model& model) {
  std::vector<DracoJob> jobs;
  for (size_t mesh = 0; mesh < model.meshes.size(); ++mesh) {
    const GltfValue primitives = document.root()["meshes"].item(mesh)["primitives"];
    for (size_t i = 0; i < model.meshes[mesh].primitives.size(); ++i) {
      tinygltf::Primitive& primitive = model.meshes[mesh].primitives[i];
      const GltfValue packed = primitives.item(i).extension(kDracoExtension);
      if (!packed || primitive.mode < TINYGLTF_MODE_TRIANGLES) continue;
      const int view = packed["bufferView"].index(model.bufferViews.size());
      jobs.push_back({&primitive, packed, document.bytesOf(view, packed.key())});
    }
  }
  tbb::parallel_for(size_t(0), jobs.size(), [&](size_t i) { decodeDraco(jobs[i]); });
  for (DracoJob& job : jobs) {
    adopt(job, document, model);
    job.mesh.reset();
  }
}

}  // namespace olema
