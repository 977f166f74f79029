// A .npy file gives as many numbers as its shape says.
#include "app/scene/geometry/npy_reader.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {

void checkNpy(std::string_view bytes) {
  const NumberArray array = parseNpy(bytes, "a.npy");
  size_t count = 1;
  for (const size_t side : array.shape) count *= side;
  require(count == array.numbers.size() && count <= bytes.size(), "the shape counts the numbers");
}

}  // namespace olema
