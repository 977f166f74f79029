#include "app/image/write/exr_fingerprint.h"

#include <OpenEXR/ImfDeepScanLineInputFile.h>
#include <OpenEXR/ImfInputFile.h>
#include <OpenEXR/ImfStringAttribute.h>
#include <OpenEXR/ImfTestFile.h>

#include "app/image/write/exr_layout.h"

namespace olema {
namespace {

void readLastChunk(Imf::InputFile& file) {
  const char* chunk = nullptr;
  int size = 0;
  file.rawPixelData(file.header().dataWindow().max.y, chunk, size);
}

void readLastChunk(Imf::DeepScanLineInputFile& file) {
  const int lastRow = file.header().dataWindow().max.y;
  uint64_t size = 0;
  file.rawPixelData(lastRow, nullptr, size);
  std::string chunk(size, 0);
  file.rawPixelData(lastRow, chunk.data(), size);
}

template <class File>
std::optional<std::string> readFingerprint(const std::filesystem::path& path) {
  File file(path.c_str(), /*numThreads=*/0);
  if (!file.isComplete()) return std::nullopt;
  // That looked only at the table. A file that was cut short throws when its last chunk is read.
  readLastChunk(file);
  const auto* fingerprint = file.header().template findTypedAttribute<Imf::StringAttribute>(kFingerprintAttribute);
  return fingerprint != nullptr ? fingerprint->value() : "";
}

}  // namespace

std::optional<std::string> readExrFingerprint(const std::filesystem::path& path) {
  try {
    return Imf::isDeepOpenExrFile(path.c_str()) ? readFingerprint<Imf::DeepScanLineInputFile>(path)
                                                : readFingerprint<Imf::InputFile>(path);
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace olema
