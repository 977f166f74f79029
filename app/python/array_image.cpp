#include "app/python/array_image.h"

#include <fmt/format.h>
#include <pybind11/numpy.h>

#include "app/image/read/image_reader.h"
#include "core/error.h"

namespace olema {
namespace py = pybind11;
namespace {

/// Calls `visit(r, g, b, a)` for each pixel of grey, grey and alpha, colour, or colour and alpha.
template <class Number, class Visit>
void forEachPixel(const py::array& given, size_t channels, Number opaque, Visit visit) {
  const py::array_t<Number, py::array::c_style | py::array::forcecast> numbers(given);
  const size_t step = channels < 3 ? 0 : 1;
  for (const Number *pixel = numbers.data(), *end = pixel + numbers.size(); pixel != end; pixel += channels) {
    visit(pixel[0], pixel[step], pixel[2 * step], channels % 2 == 0 ? pixel[channels - 1] : opaque);
  }
}

Image convert(py::handle pixels) {
  const py::array given = py::array::ensure(pixels);
  if (!given) throw ImageMistake("expected an array");
  const size_t channels = given.ndim() == 3 ? given.shape(2) : 1;
  if (given.ndim() < 2 || given.ndim() > 3 || channels > 4 || given.size() == 0) {
    throw ImageMistake(fmt::format("expected an array of shape (height, width), or (height, width, 1 to 4), not ({})",
                                   fmt::join(given.shape(), given.shape() + given.ndim(), ", ")));
  }
  Image image = emptyImage(given.shape(1), given.shape(0));
  const size_t area = size_t(image.width) * image.height;
  const bool isUnsigned = given.dtype().kind() == 'u';
  if (isUnsigned && given.itemsize() == 1) {
    image.bytes.reserve(area);
    forEachPixel<uint8_t>(given, channels, 255, [&](uint32_t r, uint32_t g, uint32_t b, uint32_t a) {
      image.bytes.push_back(r | g << 8 | b << 16 | a << 24);
    });
    return image;
  }
  image.linear = given.dtype().kind() == 'f';
  if (!image.linear && !(isUnsigned && given.itemsize() == 2)) {
    throw ImageMistake("expected an array of uint8, uint16 or floats, not of " + std::string(py::str(given.dtype())));
  }
  const float white = image.linear ? 1 : 65535;
  image.floats.reserve(area);
  forEachPixel<float>(given, channels, white, [&](float r, float g, float b, float a) {
    if (!(std::isfinite(r) && std::isfinite(g) && std::isfinite(b) && std::isfinite(a))) {
      throw ImageMistake(fmt::format("the pixel in row {} and column {} is not finite",
                                     image.floats.size() / image.width, image.floats.size() % image.width));
    }
    image.floats.push_back({r / white, g / white, b / white, std::clamp(a / white, 0.0F, 1.0F)});
  });
  return image;
}

}  // namespace

std::shared_ptr<const Image> imageOf(const std::string& name, py::handle pixels) {
  try {
    return std::make_shared<const Image>(convert(pixels));
  } catch (const ImageMistake& mistake) {
    throw InputError({"", 0, 0, "images." + name}, mistake.what());
  }
}

}  // namespace olema
