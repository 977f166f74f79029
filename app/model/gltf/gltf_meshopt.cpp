// EXT_meshopt_compression, through meshoptimizer.
#include <fmt/format.h>
#include <meshoptimizer.h>

#include "app/file/text.h"
#include "app/model/gltf/gltf_compression.h"

namespace olema {
namespace {

/// The codec stores 64 zeros in a byte, and nothing more tightly.
constexpr size_t kMostMeshoptRatio = 65;

void undoFilter(const GltfValue& packed, size_t count, size_t stride, unsigned char* bytes) {
  const std::string filter = packed["filter"].text("NONE");
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) return meshopt_decodeFilterOct(bytes, count, stride);
  if (filter == "QUATERNION" && stride == 8) return meshopt_decodeFilterQuat(bytes, count, stride);
  if (filter == "EXPONENTIAL" && stride % 4 == 0) return meshopt_decodeFilterExp(bytes, count, stride);
  if (filter != "NONE") {
    packed.fail(fmt::format("there is no filter {} for a byteStride of {}", inQuotes(filter), stride));
  }
}

/// The library asserts what is checked here.
auto* decoderFor(const GltfValue& packed, size_t count, size_t stride) {
  const std::string mode = packed["mode"].text("");
  const bool fitsIndices = stride == 2 || stride == 4;
  if (mode == "ATTRIBUTES" && stride > 0 && stride <= 256 && stride % 4 == 0) return &meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES" && fitsIndices && count % 3 == 0) {
    return static_cast<decltype(&meshopt_decodeVertexBuffer)>(&meshopt_decodeIndexBuffer);
  }
  if (mode == "INDICES" && fitsIndices) {
    return static_cast<decltype(&meshopt_decodeVertexBuffer)>(&meshopt_decodeIndexSequence);
  }
  packed.fail(fmt::format("there is no mode {} for {} elements of {} bytes", inQuotes(mode), count, stride));
}

}  // namespace

void decompressMeshopt(const GltfDocument& document, tinygltf::Model& model) {
  const GltfValue views = document.root()["bufferViews"];
  const size_t bufferCount = model.buffers.size();
  size_t room = 0;
  for (const tinygltf::Buffer& buffer : model.buffers) room += kMostMeshoptRatio * buffer.data.size();
  for (size_t i = 0; i < model.bufferViews.size(); ++i) {
    const GltfValue packed = views.item(i).extension(kMeshoptExtension);
    if (!packed) continue;
    tinygltf::BufferView& view = model.bufferViews[i];
    view.buffer = packed["buffer"].index(bufferCount);
    view.byteOffset = packed["byteOffset"].count(0);
    view.byteLength = packed["byteLength"].count(0);
    const std::span<const unsigned char> from = document.bytesOf(int(i), packed.key());
    const size_t count = packed["count"].count(0), stride = packed["byteStride"].count(0);
    const auto decode = decoderFor(packed, count, stride);
    if (count * stride > room) packed.fail("its count is more than the file's bytes can hold");
    room -= count * stride;

    std::vector<unsigned char> bytes(count * stride);
    if (count > 0 && decode(bytes.data(), count, stride, from.data(), from.size()) != 0) {
      packed.fail("its data is damaged");
    }
    undoFilter(packed, count, stride, bytes.data());
    view.buffer = int(model.buffers.size());
    view.byteOffset = 0;
    view.byteLength = bytes.size();
    model.buffers.emplace_back().data = std::move(bytes);
  }
}

}  // namespace olema
