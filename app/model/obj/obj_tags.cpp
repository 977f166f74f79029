#include "app/model/obj/obj_tags.h"

#include <fmt/core.h>

#include <cmath>

#include "app/model/creases.h"

namespace olema {
namespace {

/// What follows a tag's name: `INTEGERS/NUMBERS/WORDS`, which are counts, and then that many of each.
class TagArguments {
 public:
  void read(ObjCursor cursor) {
    std::array<int64_t, 3> counts{};
    cursor.findWord();
    start_ = cursor.position();
    for (int64_t& count : counts) {
      count = cursor.index();
      cursor.take('/');
    }
    if (!cursor.atWordEnd()) fail("expected a tag's counts, as in: t crease 2/1/0 A B SHARPNESS");
    const auto next = [&]() -> ObjCursor& {
      if (!cursor.findWord()) cursor.fail("this tag has fewer values than its counts promise");
      return cursor;
    };
    integers_.clear();
    numbers_.clear();
    for (int64_t i = 0; i < counts[0]; ++i) integers_.push_back({next().position(), cursor.number()});
    for (int64_t i = 0; i < counts[1]; ++i) numbers_.push_back({next().position(), cursor.number()});
    word_ = counts[2] > 0 ? next().word() : "";
  }

  [[noreturn]] void fail(std::string message) const { throw ObjMistake{start_, std::move(message)}; }
  [[nodiscard]] const char* start() const { return start_; }
  [[nodiscard]] size_t integerCount() const { return integers_.size(); }
  [[nodiscard]] std::string_view word() const { return word_; }

  /// The integer at `place`, as an index of one of `count` things.
  [[nodiscard]] int index(size_t place, size_t count, std::string_view thing) const {
    if (place >= integers_.size()) fail(fmt::format("this tag lacks a {}", thing));
    const auto [at, value] = integers_[place];
    if (!(value >= 0 && value < double(count) && value == std::floor(value))) {
      throw ObjMistake{at, fmt::format("there is no {} {}; in tags they go from 0 to {}", thing, value, count - 1)};
    }
    return int(value);
  }

  /// One number may serve all of a tag's edges or corners.
  [[nodiscard]] float sharpness(size_t place) const {
    if (numbers_.size() == 1) place = 0;
    if (place >= numbers_.size()) fail("this tag needs one sharpness, or one for each edge or corner");
    const auto [at, value] = numbers_[place];
    if (!(value >= 0)) throw ObjMistake{at, fmt::format("a sharpness must be 0 or more, not {}", value)};
    return clampSharpness(value);
  }

 private:
  struct Number {
    const char* at;
    double value;
  };

  std::vector<Number> integers_, numbers_;
  std::string_view word_;
  const char* start_ = nullptr;
};

void addCreases(const TagArguments& tag, Mesh& mesh) {
  const size_t vertices = mesh.rest.positions.size();
  for (size_t i = 0; i < tag.integerCount(); i += 2) {
    mesh.tags.creases.push_back(
        {tag.index(i, vertices, "vertex"), tag.index(i + 1, vertices, "vertex"), tag.sharpness(i / 2)});
  }
}

void addCorners(const TagArguments& tag, Mesh& mesh) {
  for (size_t i = 0; i < tag.integerCount(); ++i) {
    mesh.tags.corners.push_back({tag.index(i, mesh.rest.positions.size(), "vertex"), tag.sharpness(i)});
  }
}

void addHoles(const TagArguments& tag, Mesh& mesh) {
  for (size_t i = 0; i < tag.integerCount(); ++i) mesh.tags.holes.push_back(tag.index(i, mesh.faceCount(), "face"));
}

void setBoundary(const TagArguments& tag, Mesh& mesh) {
  mesh.tags.boundary = SubdivisionTags::Boundary(tag.index(0, 3, "boundary mode"));
}

void setCreaseMethod(const TagArguments& tag, Mesh& mesh) {
  mesh.tags.chaikinCreases = tag.word() == "chaikin";
  if (!mesh.tags.chaikinCreases && tag.word() != "normal" && tag.word() != "uniform") {
    tag.fail("expected: t creasemethod 0/0/1 chaikin, or normal");
  }
}

struct TagKind {
  std::string_view name;
  void (*apply)(const TagArguments&, Mesh&);
};
constexpr std::array<TagKind, 5> kTagKinds{{{"crease", addCreases},
                                            {"corner", addCorners},
                                            {"hole", addHoles},
                                            {"interpolateboundary", setBoundary},
                                            {"creasemethod", setCreaseMethod}}};

}  // namespace

bool readObjTags(std::span<const ObjCursor> statements, Mesh& mesh) {
  TagArguments arguments;
  std::vector<const char*> creaseTags;
  for (ObjCursor cursor : statements) {
    if (!cursor.findWord()) continue;
    const auto* kind = std::ranges::find(kTagKinds, cursor.word(), &TagKind::name);
    if (kind == kTagKinds.end()) continue;
    arguments.read(cursor);
    kind->apply(arguments, mesh);
    creaseTags.resize(mesh.tags.creases.size(), arguments.start());
  }
  if (const auto stray = findStrayCrease(mesh)) throw ObjMistake{creaseTags[stray->index], stray->message};
  return arguments.start() != nullptr;
}

}  // namespace olema
