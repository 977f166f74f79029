// Each material of an MTL file that is read becomes expressions that compile.
#include "app/model/obj/mtl_material.h"
#include "shade/material/material_program.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"
#include "tests/support/images.h"

namespace olema {

void checkMtl(std::string_view bytes) {
  static const std::array<std::shared_ptr<const ImageSource>, 2> kPictures{
      std::make_shared<ImageInMemory>(randomImage(4, 2, 0)),
      std::make_shared<ImageInMemory>(byteImage(1, 1, [](int, int) { return packedPixel(128, 128, 255); }))};
  const auto findImage = [](const MtlMap& map) { return kPictures[map.fileName.size() % 2]; };
  for (const MtlMaterial& entry : parseMtl(bytes, "a.mtl")) {
    try {
      MaterialProgram(toMaterial(entry, entry.name.size() % 2 == 0, findImage), {});
    } catch (const InputError&) {
      require(false, "the expressions that stand for a material compile");
    }
  }
}

}  // namespace olema
