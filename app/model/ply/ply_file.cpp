#include "app/model/ply/ply_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace olema {
namespace {

constexpr size_t kMostHeaderLines = 10'000;

struct NamedPlyType {
  std::string_view name, otherName;
  PlyType type;
};

constexpr auto kPlyTypes = std::to_array<NamedPlyType>({{"char", "int8", {1, true, false}},
                                                        {"uchar", "uint8", {1, false, false}},
                                                        {"short", "int16", {2, true, false}},
                                                        {"ushort", "uint16", {2, false, false}},
                                                        {"int", "int32", {4, true, false}},
                                                        {"uint", "uint32", {4, false, false}},
                                                        {"float", "float32", {4, true, true}},
                                                        {"double", "float64", {8, true, true}}});

}  // namespace

PlyFile::PlyFile(std::string_view bytes, const std::string& fileName)
    : bytes_(asUtf8(bytes, converted_)), words_(bytes_, fileName) {
  readHeader();
  body_ = words_.rest();
  size_t room = body_.size();
  for (const PlyElement& element : elements_) {
    const size_t least = element.count * element.properties.size();
    if (least > room) {
      words_.fail(fmt::format("the file ends too soon for its {} of {}", element.count, inQuotes(element.name)));
    }
    room -= least;
  }
}

void PlyFile::readHeader() {
  if (lowerCase(std::string(words_.word())) != "ply") words_.fail("this is not PLY, which starts with 'ply'");
  for (size_t line = 0;; ++line) {
    words_.restOfLine();
    const std::string_view keyword = words_.word();
    if (keyword == "end_header") break;
    if (keyword.empty() || line == kMostHeaderLines) {
      words_.fail(fmt::format("expected end_header, within {} lines", kMostHeaderLines));
    }
    if (keyword == "format") {
      const std::string_view format = words_.word();
      isText_ = format == "ascii";
      isBigEndian_ = format == "binary_big_endian";
      if (!isText_ && !isBigEndian_ && format != "binary_little_endian") {
        words_.fail("expected ascii, binary_little_endian or binary_big_endian, not " + inQuotes(format));
      }
    } else if (keyword == "element") {
      const std::string name(words_.word());
      const double count = words_.number();
      if (!(count >= 0 && count < 0x1p31 && count == std::floor(count))) words_.fail("expected a count below 2^31");
      elements_.push_back({name, size_t(count)});
    } else if (keyword == "property") {
      readProperty();
    } else if (WordReader comment = words_;
               keyword == "comment" && lowerCase(std::string(comment.word())) == "texturefile") {
      textures_.push_back(withoutQuotes(comment.restOfLine()));
    }
  }
  words_.restOfLine();
}

void PlyFile::readProperty() {
  if (elements_.empty()) words_.fail("a property must follow an element");
  const std::string_view first = words_.word();
  const std::optional<PlyType> countType = first == "list" ? std::optional(typeNamed(words_.word())) : std::nullopt;
  const PlyType type = typeNamed(countType ? words_.word() : first);
  elements_.back().properties.push_back({lowerCase(std::string(words_.word())), type, countType});
}

PlyType PlyFile::typeNamed(std::string_view name) const {
  for (const NamedPlyType& known : kPlyTypes) {
    if (name == known.name || name == known.otherName) return known.type;
  }
  words_.fail("expected a type such as float, uchar or int, not " + inQuotes(name));
}

double PlyFile::readBinary(const PlyType& type) {
  if (body_.size() < size_t(type.bytes)) fail("the file ends too soon");
  uint64_t bits = 0;
  for (int i = 0; i < type.bytes; ++i) bits = bits << 8 | uint8_t(body_[isBigEndian_ ? i : type.bytes - 1 - i]);
  body_.remove_prefix(type.bytes);
  if (type.isFloat) return type.bytes == 4 ? std::bit_cast<float>(uint32_t(bits)) : std::bit_cast<double>(bits);
  const int spare = 64 - 8 * type.bytes;
  return double(type.isSigned ? int64_t(bits << spare) >> spare : int64_t(bits));
}

size_t PlyFile::readCount(const PlyProperty& list) {
  const double count = read(*list.countType);
  if (!(count >= 0 && count == std::floor(count))) fail(fmt::format("expected the length of a list, not {}", count));
  if (count > double(bytes_.size())) fail("the file ends too soon");
  return size_t(count);
}

void PlyFile::fail(const std::string& message) const {
  if (isText_) words_.fail(message);
  throw InputError({words_.location().file, 0, 0, fmt::format("byte {}", bytes_.size() - body_.size())}, message);
}

}  // namespace olema
