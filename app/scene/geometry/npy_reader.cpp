#include "app/scene/geometry/npy_reader.h"

#include <Imath/half.h>
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>

#include "app/file/text.h"

namespace olema {
namespace {

constexpr size_t kMostAxes = 32;

template <class Number>
void convertNumbers(std::string_view bytes, bool swaps, std::vector<double>& numbers) {
  for (size_t i = 0; i < numbers.size(); ++i) {
    std::array<char, sizeof(Number)> raw{};
    std::memcpy(raw.data(), &bytes[i * raw.size()], raw.size());
    if (swaps) std::ranges::reverse(raw);
    numbers[i] = double(std::bit_cast<Number>(raw));
  }
}

/// Rearranges numbers whose first index varies fastest, as those of a transposed array do.
std::vector<double> fromFortranOrder(const std::vector<double>& numbers, const std::vector<size_t>& shape) {
  std::vector<double> rows(numbers.size());
  for (size_t i = 0; i < numbers.size(); ++i) {
    size_t left = i, place = 0;
    for (const size_t side : shape) {
      place = place * side + left % side;
      left /= side;
    }
    rows[place] = numbers[i];
  }
  return rows;
}

class NpyFile {
 public:
  NpyFile(std::string_view bytes, const std::string& fileName) : fileName_(fileName) {
    if (bytes.starts_with(kGitLfsPointer)) fail(kGitLfsMistake);
    if (bytes.starts_with("PK")) fail("it is an .npz archive; save the one array with numpy.save");
    if (!bytes.starts_with("\x93NUMPY") || bytes.size() < 12) fail("it is not a NumPy array file");
    const size_t start = bytes[6] == 1 ? 10 : 12;
    size_t length = 0;
    for (size_t i = start; i-- > 8;) length = length << 8 | uint8_t(bytes[i]);
    if (length > bytes.size() - start) fail("the file ends within its header");
    header_ = bytes.substr(start, length);
    data_ = bytes.substr(start + length);
  }

  [[nodiscard]] NumberArray read() const {
    using Convert = void (*)(std::string_view, bool, std::vector<double>&);
    static const std::map<std::string_view, Convert> kTypes{
        {"f2", convertNumbers<Imath::half>}, {"f4", convertNumbers<float>},   {"f8", convertNumbers<double>},
        {"i1", convertNumbers<int8_t>},      {"i2", convertNumbers<int16_t>}, {"i4", convertNumbers<int32_t>},
        {"i8", convertNumbers<int64_t>},     {"u1", convertNumbers<uint8_t>}, {"u2", convertNumbers<uint16_t>},
        {"u4", convertNumbers<uint32_t>},    {"u8", convertNumbers<uint64_t>}};
    const std::string_view type = valueOf("descr").substr(0, 5);
    const auto found = type.size() == 5 && type[0] == type[4] ? kTypes.find(type.substr(2, 2)) : kTypes.end();
    if (found == kTypes.end()) fail("expected an array of integers or floats, such as float32");

    std::vector<size_t> shape = readShape();
    double count = 1;
    for (const size_t side : shape) count *= double(side);
    if (count > NumberArray::kMostNumbers) {
      fail(fmt::format("an array may have up to {} numbers", NumberArray::kMostNumbers));
    }
    if (count * (type[3] - '0') > double(data_.size())) fail("the file ends before its numbers do");
    std::vector<double> numbers(static_cast<size_t>(count));
    found->second(data_, type[1] == (std::endian::native == std::endian::little ? '>' : '<'), numbers);
    if (valueOf("fortran_order").starts_with("True")) numbers = fromFortranOrder(numbers, shape);
    return {std::move(shape), std::move(numbers), found->first == "u1"};
  }

 private:
  [[noreturn]] void fail(const std::string& message) const { throw InputError({fileName_, 0, 0, ""}, message); }

  /// With the rest of the header after it.
  [[nodiscard]] std::string_view valueOf(std::string_view key) const {
    const size_t colon = header_.find(':', header_.find(key));
    if (colon == std::string_view::npos) fail(fmt::format("its header has no '{}'", key));
    return trimmed(header_.substr(colon + 1));
  }

  [[nodiscard]] std::vector<size_t> readShape() const {
    std::string_view text = valueOf("shape");
    if (!text.starts_with('(') || text.find(')') == std::string_view::npos) fail("its shape is damaged");
    std::vector<size_t> shape;
    for (text = text.substr(1, text.find(')') - 1); !trimmed(text).empty();) {
      const size_t end = std::min(text.find(','), text.size());
      const double side = parseNumber(trimmed(text.substr(0, end))).value_or(-1);
      if (!(side >= 0 && side == std::floor(side)) || shape.size() == kMostAxes) fail("its shape is damaged");
      shape.push_back(size_t(std::min(side, NumberArray::kMostNumbers + 1.0)));
      text.remove_prefix(std::min(end + 1, text.size()));
    }
    return shape;
  }

  const std::string& fileName_;
  std::string_view header_, data_;
};

}  // namespace

NumberArray parseNpy(std::string_view bytes, const std::string& fileName) { return NpyFile(bytes, fileName).read(); }

}  // namespace olema
