#include "app/model/obj/obj_chunk.h"

#include <fmt/core.h>

#include <cmath>
#include <limits>

namespace olema {
namespace {

class ChunkParser {
 public:
  ChunkParser(const char* text, ObjChunk& chunk) : cursor_(text, 1), chunk_(chunk) {}

  void parseUpTo(const char* end) {
    for (; cursor_.position() < end; cursor_.nextLine()) {
      if (!cursor_.findWord()) continue;
      std::string_view keyword = cursor_.word();
      // Files that were joined keep their marks.
      if (keyword.starts_with(kByteOrderMark)) keyword.remove_prefix(kByteOrderMark.size());
      if (keyword == "v") {
        readVertex();
      } else if (keyword == "f") {
        readFace();
      } else if (keyword == "vt") {
        chunk_.uvs.push_back({attribute("a uv needs a number or two: vt u v"), cursor_.findWord() ? attribute("") : 0});
      } else if (keyword == "vn") {
        constexpr const char* kMissing = "a normal needs three numbers: vn x y z";
        chunk_.normals.push_back({attribute(kMissing), attribute(kMissing), attribute(kMissing)});
      } else if (keyword == "t") {
        chunk_.tags.push_back(cursor_);
      } else if (keyword == "usemtl") {
        readName(chunk_.names.materials);
      } else if (keyword == "mtllib") {
        readName(chunk_.names.libraries);
      } else if (const size_t space = keyword.find(kNoBreakSpace); space != std::string_view::npos) {
        throw ObjMistake{keyword.data() + space, kNoBreakSpaceMistake};
      }
    }
    chunk_.lineCount = cursor_.line() - 1;
  }

 private:
  /// Exporters write NaN for the normals and uvs of degenerate faces, where 0 does no harm.
  float attribute(const char* missing) {
    if (!cursor_.findWord()) {
      // Older Windows programs write NaN as -1.#IND, which reads as a number and a comment.
      if (cursor_.position()[0] == '#' && cursor_.position()[-1] == '.') return 0;
      cursor_.fail(missing);
    }
    const double number = cursor_.number();
    return isUsableNumber(number) ? float(number) : 0;
  }

  void readName(std::vector<ObjName>& names) {
    names.push_back({std::string(cursor_.restOfLine()), cursor_.line(), int(chunk_.faceEnds.size())});
  }

  /// `v x y z`, then perhaps a weight, a colour, or a colour and alpha.
  void readVertex() {
    std::array<double, 6> numbers;
    size_t count = 0;
    for (; count < numbers.size() && cursor_.findWord(); ++count) {
      const char* start = cursor_.position();
      const double number = cursor_.number();
      if (!isUsableNumber(number)) {
        throw ObjMistake{start, fmt::format("a vertex needs numbers up to {:g}, not {}", kLargestNumber, number)};
      }
      numbers[count] = number;
    }
    if (count < 3) cursor_.fail("a vertex needs three numbers: v x y z");
    if (count == numbers.size()) {
      chunk_.colors.resize(chunk_.positions.size(), Vec3f(1));
      chunk_.colors.emplace_back(numbers[3], numbers[4], numbers[5]);
    }
    chunk_.positions.emplace_back(numbers[0], numbers[1], numbers[2]);
  }

  void readFace() {
    auto& kinds = chunk_.references;
    const std::array sizes{kinds[0].indices.size(), kinds[1].indices.size(), kinds[2].indices.size()};
    const size_t first = sizes[ObjChunk::kVertex];
    size_t corner = first;
    for (; cursor_.findWord(); ++corner) readCorner(corner);
    if (corner - first >= 3) {
      chunk_.faceEnds.push_back(int(corner));
      return;
    }
    // Some exporters write loose edges and points as faces.
    for (size_t kind = 0; kind < kinds.size(); ++kind) {
      kinds[kind].indices.resize(sizes[kind]);
      auto& relative = kinds[kind].relative;
      while (!relative.empty() && size_t(relative.back().corner) >= first) relative.pop_back();
    }
  }

  /// `v`, `v/vt`, `v//vn` or `v/vt/vn`.
  [[gnu::always_inline]] void readCorner(size_t corner) {
    const char* start = cursor_.position();
    const int64_t vertex = cursor_.index();
    const int64_t uv = cursor_.take('/') ? cursor_.index() : 0;
    const int64_t normal = cursor_.take('/') ? cursor_.index() : 0;
    if (vertex == 0 || !cursor_.atWordEnd()) failNotACorner(start);
    refer(ObjChunk::kVertex, corner, start, vertex, chunk_.positions.size());
    if (uv != 0) refer(ObjChunk::kUv, corner, start, uv, chunk_.uvs.size());
    if (normal != 0) refer(ObjChunk::kNormal, corner, start, normal, chunk_.normals.size());
  }

  [[gnu::always_inline]] void refer(ObjChunk::Kind kind, size_t corner, const char* word, int64_t written,
                                    size_t countSoFar) {
    if (std::abs(written) > std::numeric_limits<int>::max()) failTooLarge(word, kind);
    ObjReferences& references = chunk_.references[kind];
    if (references.indices.size() < corner) references.indices.resize(corner, ObjReferences::kNone);
    const int index = written > 0 ? int(written) - 1 : int(countSoFar) + int(written);
    references.indices.push_back(index);
    if (written < 0) {
      references.relative.push_back({int(corner), word});
    } else if (index > references.greatest.index) {
      references.greatest = {index, word};
    }
  }

  [[noreturn]] static void failNotACorner(const char* word) {
    throw ObjMistake{
        word, "expected a corner such as 1, 1/2 or 1/2/3, counted from 1, not " + inQuotes(ObjCursor(word, 0).word())};
  }

  [[noreturn]] static void failTooLarge(const char* word, ObjChunk::Kind kind) {
    throw ObjMistake{word, fmt::format("this {} index is larger than any file can hold", ObjChunk::kKindNames[kind])};
  }

  ObjCursor cursor_;
  ObjChunk& chunk_;
};

}  // namespace

void ObjChunk::parse(std::string_view text) {
  positions.clear();
  normals.clear();
  colors.clear();
  uvs.clear();
  faceEnds.clear();
  tags.clear();
  names = {};
  for (ObjReferences& kind : references) {
    kind.indices.clear();
    kind.relative.clear();
    kind.greatest = {};
  }
  mistake.reset();
  try {
    ChunkParser(text.data(), *this).parseUpTo(text.data() + text.size());
  } catch (const ObjMistake& found) {
    mistake = found;
  }
}

}  // namespace olema
