#include "app/model/obj/obj_reader.h"

#include <fmt/core.h>
#include <sys/mman.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "app/file/input_file.h"
#include "app/model/local_origin.h"
#include "app/model/obj/obj_chunk.h"
#include "app/model/obj/obj_tags.h"
#include "core/error.h"
#include "core/scene/image.h"

namespace olema {
namespace {

static_assert(kMostFileBytes / 2 < std::numeric_limits<int>::max(), "a corner takes two bytes or more");

/// The end of the first statement that reaches past `from`, or npos if that is the end of the text.
size_t findStatementEnd(std::string_view text, size_t from) {
  for (size_t at = text.find_first_of("\r\n", from); at < text.size() - 1; at = text.find_first_of("\r\n", at + 1)) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    size_t last = at;
    if (last > 0 && text[last] == '\n' && text[last - 1] == '\r') --last;
    while (last > 0 && ObjCursor::isBlank(text[last - 1])) --last;
    if (last == 0 || text[last - 1] != '\\') return at + 1;
  }
  return std::string_view::npos;
}

/// Only the last chunk is copied, into `tail`, so as to give it the line end that ObjCursor needs.
std::vector<std::string_view> cutIntoChunks(std::string_view text, size_t chunkBytes, std::string& tail) {
  constexpr size_t kTailBytes = 256;
  std::vector<std::string_view> chunks;
  while (text.size() > kTailBytes) {
    const size_t end = findStatementEnd(text, std::min(chunkBytes, text.size() - kTailBytes));
    if (end == std::string_view::npos) break;
    chunks.push_back(text.substr(0, end));
    text.remove_prefix(end);
  }
  tail = std::string(text) + " \n\n";
  chunks.emplace_back(tail);
  return chunks;
}

size_t offsetOf(const char* at, std::span<const std::string_view> chunks) {
  size_t offset = 0;
  for (const std::string_view chunk : chunks) {
    if (!std::less()(at, chunk.begin()) && std::less()(at, chunk.end())) return offset + (at - chunk.begin());
    offset += chunk.size();
  }
  return offset;
}

/// Touching fresh memory page by page would cost as much as the parsing does.
void askForHugePages(void* start, size_t bytes) {
  constexpr size_t kHugePage = 2 << 20;
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
}

/// Joins chunks, in the file's order, into one mesh.
class MeshAssembler {
 public:
  explicit MeshAssembler(size_t fileBytes) : bytesLeft_(fileBytes) {}

  void add(ObjChunk& chunk, size_t bytes) {
    for (const auto kind : kKinds) resolveRelative(kind, chunk);
    if (chunk.mistake) throw ObjMistake(*chunk.mistake);
    bytesLeft_ -= std::min(bytes, bytesLeft_);
    chunksLeft_ = double(bytesLeft_) / double(std::max(bytes, kObjChunkBytes));

    const size_t firstCorner = mesh_.cornerVertices.size();
    for (const auto kind : kKinds) addReferences(kind, chunk.references[kind], firstCorner);
    addNames(chunk.names.libraries, names_.libraries);
    addNames(chunk.names.materials, names_.materials);
    for (int& end : chunk.faceEnds) end += int(firstCorner);
    append(mesh_.faceStarts, chunk.faceEnds);
    if (!chunk.colors.empty()) mesh_.colors.resize(positions_.size(), Vec3f(1));
    append(mesh_.colors, chunk.colors);
    append(positions_, chunk.positions);
    append(mesh_.rest.normals, chunk.normals);
    append(mesh_.uvs, chunk.uvs);
    tags_.insert(tags_.end(), chunk.tags.begin(), chunk.tags.end());
    lines_ += chunk.lineCount;
  }

  ObjFile finish() {
    checkGreatest(ObjChunk::kVertex);
    finishAttribute(ObjChunk::kUv, mesh_.uvs);
    finishAttribute(ObjChunk::kNormal, mesh_.rest.normals);
    finishColors();
    const Vec3d origin = localOriginOf(boxRound(positions_));
    mesh_.rest.positions = measuredFrom(origin, positions_);
    if (!names_.libraries.empty()) numberSubsets();
    const bool isCage = mesh_.faceCount() > 0 && readObjTags(tags_, mesh_);
    return {std::move(mesh_), std::move(names_), origin, isCage};
  }

 private:
  static constexpr std::array kKinds{ObjChunk::kVertex, ObjChunk::kUv, ObjChunk::kNormal};

  std::vector<int>& indicesOf(ObjChunk::Kind kind) {
    return *std::array{&mesh_.cornerVertices, &mesh_.cornerUvs, &mesh_.cornerNormals}[kind];
  }
  [[nodiscard]] int countOf(ObjChunk::Kind kind) const {
    return int(std::array{positions_.size(), mesh_.uvs.size(), mesh_.rest.normals.size()}[kind]);
  }

  /// Makes room as if the rest of the file were like this chunk. Room that is never touched costs nothing.
  template <class Value>
  void append(std::vector<Value>& all, const std::vector<Value>& more) const {
    if (all.size() + more.size() > all.capacity()) {
      all.reserve(all.size() * 3 / 2 + size_t(double(more.size()) * (1.1 + 1.1 * chunksLeft_)) + 1);
      askForHugePages(all.data(), all.capacity() * sizeof(Value));
    }
    all.insert(all.end(), more.begin(), more.end());
  }

  void addNames(std::vector<ObjName>& more, std::vector<ObjName>& all) const {
    for (auto& [text, line, nextFace] : more) {
      all.push_back({std::move(text), lines_ + line, mesh_.faceCount() + nextFace});
    }
  }

  /// The chunk is left with its earliest mistake, so that the one reported does not depend on where chunks end.
  void resolveRelative(ObjChunk::Kind kind, ObjChunk& chunk) const {
    ObjReferences& references = chunk.references[kind];
    for (const auto [corner, at] : references.relative) {
      references.indices[corner] += countOf(kind);
      if (references.indices[corner] >= 0 || (chunk.mistake && chunk.mistake->at <= at)) continue;
      chunk.mistake = {at, fmt::format("a negative index counts back past the first {}; -1 is the last one above",
                                       ObjChunk::kKindNames[kind])};
    }
  }

  void addReferences(ObjChunk::Kind kind, const ObjReferences& references, size_t firstCorner) {
    if (references.greatest.index > greatest_[kind].index) greatest_[kind] = references.greatest;
    if (references.indices.empty()) return;
    indicesOf(kind).resize(firstCorner, ObjReferences::kNone);
    append(indicesOf(kind), references.indices);
  }

  void checkGreatest(ObjChunk::Kind kind) const {
    const auto [index, at] = greatest_[kind];
    if (index < countOf(kind)) return;
    throw ObjMistake{
        at, fmt::format("there is no {} {}; the file has {}", ObjChunk::kKindNames[kind], index + 1, countOf(kind))};
  }

  /// Gives every corner a value, or none of them. Files that were stripped of all their values keep the indices.
  template <class Value>
  void finishAttribute(ObjChunk::Kind kind, std::vector<Value>& values) {
    std::vector<int>& indices = indicesOf(kind);
    if (indices.empty() || values.empty()) {
      indices.clear();
      values.clear();
      return;
    }
    checkGreatest(kind);
    indices.resize(mesh_.cornerVertices.size(), ObjReferences::kNone);
    if (std::ranges::find(indices, ObjReferences::kNone) == indices.end()) return;
    std::ranges::replace(indices, ObjReferences::kNone, int(values.size()));
    values.emplace_back(0);
  }

  void numberSubsets() {
    std::vector<ObjName> uses(1);
    uses.insert(uses.end(), names_.materials.begin(), names_.materials.end());
    std::map<std::string, int> subsetOfName;
    for (size_t i = 0; i < uses.size(); ++i) {
      const int end = i + 1 < uses.size() ? uses[i + 1].nextFace : mesh_.faceCount();
      if (uses[i].nextFace == end) continue;
      const auto [subset, isNew] = subsetOfName.try_emplace(uses[i].text, int(names_.subsets.size()));
      if (isNew) names_.subsets.push_back(uses[i]);
      mesh_.faceSubsets.resize(end, subset->second);
    }
    if (names_.subsets.size() == 1) mesh_.faceSubsets = {};
  }

  /// Colours are sRGB. Scanners write them as bytes, from 0 to 255.
  void finishColors() {
    if (mesh_.colors.empty()) return;
    const std::span<float> values(mesh_.colors.front().getValue(), 3 * mesh_.colors.size());
    const auto isByte = [](float value) { return value >= 0 && value <= 255 && value == std::floor(value); };
    if (std::ranges::all_of(values, isByte) && std::ranges::max(values) > 1) {
      for (float& value : values) value /= 255;
    }
    for (float& value : values) value = float(std::min(srgbToLinear(value), kLargestNumber));
    mesh_.colors.resize(positions_.size(), Vec3f(1));
  }

  Mesh mesh_;
  std::vector<Vec3d> positions_;
  ObjNames names_;
  std::array<ObjReferences::Greatest, 3> greatest_;
  std::vector<ObjCursor> tags_;
  int lines_ = 0;
  size_t bytesLeft_;
  double chunksLeft_ = 0;
};

/// A few chunks are in flight at a time and take turns with the same buffers, which so stay in the cache.
void parseInParallel(std::span<const std::string_view> texts, MeshAssembler& assembler) {
  std::vector<ObjChunk> buffers(2 * size_t(tbb::this_task_arena::max_concurrency()));
  size_t next = 0;
  const auto take = [&](tbb::flow_control& flow) {
    if (next == texts.size()) flow.stop();
    return next++;
  };
  const auto parse = [&](size_t i) {
    buffers[i % buffers.size()].parse(texts[i]);
    return i;
  };
  const auto join = [&](size_t i) { assembler.add(buffers[i % buffers.size()], texts[i].size()); };

  // Cancelling the caller must not leave half a mesh, and a caller that holds a lock must not be given other tasks.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_pipeline(buffers.size(),
                           tbb::make_filter<void, size_t>(tbb::filter_mode::serial_in_order, take) &
                               tbb::make_filter<size_t, size_t>(tbb::filter_mode::parallel, parse) &
                               tbb::make_filter<size_t, void>(tbb::filter_mode::serial_in_order, join),
                           context);
  });
}

}  // namespace

ObjFile parseObj(std::string_view bytes, const std::string& fileName, size_t chunkBytes) {
  std::string converted, tail;
  const std::string_view text = asUtf8(bytes, converted);
  const std::vector<std::string_view> chunks = cutIntoChunks(text, chunkBytes, tail);
  try {
    MeshAssembler assembler(text.size());
    parseInParallel(chunks, assembler);
    return assembler.finish();
  } catch (const ObjMistake& mistake) {
    throw InputError(locationAfter(text.substr(0, offsetOf(mistake.at, chunks)), {fileName, 1, 1, ""}),
                     mistake.message);
  }
}

}  // namespace olema
