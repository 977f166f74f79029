#include "app/model/stl/stl_reader.h"

#include <fmt/format.h>

#include <bit>
#include <cstring>

#include "app/model/local_origin.h"
#include "app/model/word_reader.h"
#include "core/random.h"
#include "core/scene/image.h"

namespace olema {
namespace {

constexpr size_t kTitleBytes = 80, kStlHeaderBytes = kTitleBytes + 4, kFacetBytes = 50;

/// Joins facets into a mesh.
class FacetWelder {
 public:
  /// Five bits each of red, green and blue, from the lowest.
  using Color = int;
  static constexpr Color kUncolored = -1;

  void addCorner(const Vec3d& position, Color color) {
    if (2 * positions_.size() >= slots_.size()) {
      slots_.assign(2 * slots_.size(), kEmpty);
      for (int vertex = 0; vertex < int(positions_.size()); ++vertex) {
        slotOf(positions_[vertex], colors_[vertex]) = vertex;
      }
    }
    int& slot = slotOf(position, color);
    if (slot == kEmpty) {
      slot = int(positions_.size());
      positions_.push_back(position);
      colors_.push_back(color);
    }
    mesh_.cornerVertices.push_back(slot);
  }

  void endFacet() {
    std::vector<int>& corners = mesh_.cornerVertices;
    const int start = mesh_.faceStarts.back();
    const bool isFace = std::ssize(corners) >= start + 3 && corners[start] != corners[start + 1] &&
                        corners[start + 1] != corners[start + 2] && corners[start] != corners.back();
    isFace ? mesh_.faceStarts.push_back(int(corners.size())) : corners.resize(start);
  }

  PlainMesh finish() {
    endFacet();
    const Vec3d origin = localOriginOf(boxRound(positions_));
    mesh_.rest.positions = measuredFrom(origin, positions_);
    if (std::ranges::count(colors_, kUncolored) < std::ssize(colors_)) {
      for (const Color color : colors_) {
        const auto channel = [&](int shift) { return float(srgbToLinear((color >> shift & 31) / 31.0)); };
        mesh_.colors.push_back(color == kUncolored ? Material().baseColor.constant
                                                   : Vec3f(channel(0), channel(5), channel(10)));
      }
    }
    return {std::move(mesh_), origin};
  }

 private:
  static constexpr int kEmpty = -1;

  /// A table with open addressing, which is several times as quick as the standard one.
  int& slotOf(const Vec3d& position, Color color) {
    uint64_t hash = color;
    // Adding zero makes the two zeros one.
    for (int axis = 0; axis < 3; ++axis) hash = Random(hash ^ std::bit_cast<uint64_t>(position[axis] + 0.0)).next();
    for (;; ++hash) {
      int& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == kEmpty || (positions_[slot] == position && colors_[slot] == color)) return slot;
    }
  }

  Mesh mesh_;
  std::vector<Vec3d> positions_;
  std::vector<Color> colors_;
  std::vector<int> slots_ = std::vector<int>(1024, kEmpty);
};

template <class Value>
Value valueAt(std::string_view bytes, size_t offset) {
  Value value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

/// Materialise's files name a colour in their title, and clear the top bit of a facet that has its own. Other programs
/// set that bit, and have blue first.
FacetWelder::Color facetColor(std::string_view title, uint16_t bits) {
  const bool isFlagged = bits >> 15 != 0;
  const size_t named = title.substr(0, kTitleBytes - 4).find("COLOR=");
  if (named == std::string_view::npos) {
    return isFlagged ? (bits >> 10 & 31) | (bits & 31 << 5) | (bits & 31) << 10 : FacetWelder::kUncolored;
  }
  const auto whole = [&](int channel) { return uint8_t(title[named + 6 + channel]) >> 3 << 5 * channel; };
  return isFlagged ? whole(0) | whole(1) | whole(2) : bits;
}

PlainMesh parseBinaryStl(std::string_view bytes, const std::string& fileName) {
  const SourceLocation file{fileName, 0, 0, ""};
  if (bytes.size() < kStlHeaderBytes) throw InputError(file, "this is not STL: it is too short");
  const size_t count = valueAt<uint32_t>(bytes, kTitleBytes), held = (bytes.size() - kStlHeaderBytes) / kFacetBytes;
  if (count > held) throw InputError(file, fmt::format("it ends after {} of its {} facets", held, count));
  FacetWelder welder;
  for (size_t facet = 0; facet < count; ++facet) {
    const std::string_view own = bytes.substr(kStlHeaderBytes + facet * kFacetBytes, kFacetBytes);
    const auto color = facetColor(bytes.substr(0, kTitleBytes), valueAt<uint16_t>(own, kFacetBytes - 2));
    const auto numbers = valueAt<std::array<float, 9>>(own, sizeof(Vec3f));
    if (!std::ranges::all_of(numbers, isUsableNumber)) {
      throw InputError(file, fmt::format("facet {} holds NaN, or a number over {:g}", facet + 1, kLargestNumber));
    }
    for (int i = 0; i < 9; i += 3) welder.addCorner({numbers[i], numbers[i + 1], numbers[i + 2]}, color);
    welder.endFacet();
  }
  return welder.finish();
}

PlainMesh parseTextStl(std::string_view text, const std::string& fileName) {
  WordReader reader(text, fileName);
  FacetWelder welder;
  bool isInFacet = false;
  for (std::string word; !(word = lowerCase(std::string(reader.word()))).empty();) {
    if (word == "vertex") {
      Vec3d position;
      for (int axis = 0; axis < 3; ++axis) {
        position[axis] = reader.number();
        if (!isUsableNumber(position[axis])) {
          reader.fail(fmt::format("a vertex needs numbers up to {:g}", kLargestNumber));
        }
      }
      welder.addCorner(position, FacetWelder::kUncolored);
    } else if (word == "facet" || word == "endfacet") {
      isInFacet = word == "facet";
      welder.endFacet();
    } else if (word == "solid" || word == "endsolid") {
      reader.restOfLine();
    }
  }
  if (isInFacet) reader.fail("the file ends inside a facet");
  return welder.finish();
}

}  // namespace

PlainMesh parseStl(std::string_view bytes, const std::string& fileName) {
  // Binary files often start with "solid" too, so their size tells them apart.
  const bool fitsBinary = bytes.size() >= kStlHeaderBytes &&
                          bytes.size() == kStlHeaderBytes + kFacetBytes * valueAt<uint32_t>(bytes, kTitleBytes);
  if (fitsBinary) return parseBinaryStl(bytes, fileName);
  std::string converted;
  const std::string_view text = asUtf8(bytes, converted);
  const bool isText = lowerCase(std::string(WordReader(text, "").word())).starts_with("solid") &&
                      text.substr(0, 2 * kStlHeaderBytes).find('\0') == std::string_view::npos;
  return isText ? parseTextStl(text, fileName) : parseBinaryStl(bytes, fileName);
}

}  // namespace olema
