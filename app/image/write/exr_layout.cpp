#include "app/image/write/exr_layout.h"

#include <OpenEXR/ImfChannelList.h>
#include <OpenEXR/ImfFloatVectorAttribute.h>
#include <OpenEXR/ImfFramesPerSecond.h>
#include <OpenEXR/ImfPartType.h>
#include <OpenEXR/ImfStandardAttributes.h>
#include <fmt/core.h>

#include <bit>
#include <set>

namespace olema {
namespace {

void addCamera(Imf::Header& header, const Scene& scene) {
  const CameraPose pose = scene.camera.pose.at(0);
  const Vec2d size(scene.image.width, scene.image.height);
  const Vec2d focal = pose.focal / size;
  const Vec2d centre = pose.principalPoint / size;
  const double depthScale = scene.camera.farClip / (scene.camera.farClip - scene.camera.nearClip);
  // clang-format off
  const Mat4d cameraToNdc(focal.x,  0,        0,                                   0,
                          0,        focal.y,  0,                                   0,
                          centre.x, centre.y, depthScale,                          1,
                          0,        0,        -depthScale * scene.camera.nearClip, 0);
  // clang-format on
  const Mat4d turnYUp = Mat4d().setScale(Vec3d(1, -1, 1));
  Imf::addWorldToCamera(header, Imath::M44f(pose.worldToCamera * turnYUp));
  Imf::addWorldToNDC(header, Imath::M44f(pose.worldToCamera * cameraToNdc));
  header.insert("olema:intrinsics",
                Imf::FloatVectorAttribute(std::vector{float(pose.focal.x), float(pose.focal.y),
                                                      float(pose.principalPoint.x), float(pose.principalPoint.y)}));
}

std::string cryptomatteDigits(std::string_view name) {
  return fmt::format("{:08x}", std::bit_cast<uint32_t>(cryptomatteId(name)));
}

std::string jsonString(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (uint8_t(letter) < ' ') {
      quoted += fmt::format("\\u{:04x}", int(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

void addCryptomatte(Imf::Header& header, const Scene& scene) {
  constexpr int kKeyDigits = 7;
  const std::vector<std::string> all = matteNames(scene.objects);
  const std::set<std::string_view> names(all.begin(), all.end());
  std::string entries;
  for (const std::string_view name : names) {
    entries += fmt::format(R"({}{}:"{}")", entries.empty() ? "" : ",", jsonString(name), cryptomatteDigits(name));
  }
  const std::string prefix = "cryptomatte/" + cryptomatteDigits(kCryptomatteLayer).substr(0, kKeyDigits);
  header.insert(prefix + "/name", Imf::StringAttribute(std::string(kCryptomatteLayer)));
  header.insert(prefix + "/hash", Imf::StringAttribute("MurmurHash3_32"));
  header.insert(prefix + "/conversion", Imf::StringAttribute("uint32_to_float32"));
  header.insert(prefix + "/manifest", Imf::StringAttribute("{" + entries + "}"));
}

Imf::Header layoutHeader(const ImageSettings& image) {
  Imf::Header header(toBox({0, 0, image.width, image.height}), toBox(image.dataWindow()));
  header.compression() = Imf::Compression(image.compression);
  const Imf::PixelType colorType = image.pixelType == ImageSettings::PixelType::kHalf ? Imf::HALF : Imf::FLOAT;
  for (const char* name : {"R", "G", "B", "A"}) header.channels().insert(name, colorType);
  for (const Pass pass : image.passes) {
    for (const char* name : channelsOf(pass)) {
      header.channels().insert(name, pass == Pass::kSharp ? colorType : Imf::FLOAT);
    }
  }
  if (image.deep) {
    header.channels().insert("Z", Imf::FLOAT);
    header.setType(Imf::DEEPSCANLINE);
    header.zipCompressionLevel() = 1;
  }
  return header;
}

}  // namespace

Imf::Header frameHeader(const Scene& scene, const std::string& fingerprint) {
  Imf::Header header = layoutHeader(scene.image);
  addCamera(header, scene);
  Imf::addFramesPerSecond(header, Imf::guessExactFps(scene.framesPerSecond));
  header.insert(kFingerprintAttribute, Imf::StringAttribute(fingerprint));
  if (scene.image.has(Pass::kCryptomatte)) addCryptomatte(header, scene);
  if (scene.image.deep) Imf::addDeepImageState(header, Imf::DIS_SORTED);
  return header;
}

}  // namespace olema
