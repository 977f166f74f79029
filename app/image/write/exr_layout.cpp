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

Mat4d cameraToNdc(const Scene& scene, const CameraPose& pose) {
  const Camera& camera = scene.camera;
  const Vec2d size(scene.image.width, scene.image.height), focal = pose.focal / size,
                                                           centre = pose.principalPoint / size;
  const double perDepth = 1 / (camera.farClip - camera.nearClip), depthScale = camera.farClip * perDepth;
  Mat4d matrix = Mat4d().setScale(Vec3d(focal.x, focal.y, perDepth));
  if (camera.isOrthographic()) {
    return matrix * Mat4d().setTranslation(Vec3d(centre.x, centre.y, (camera.setBack - camera.nearClip) * perDepth));
  }
  std::ranges::copy(std::array{centre.x, centre.y, depthScale, 1.0}, matrix[2]);
  std::ranges::copy(std::array{0.0, 0.0, -depthScale * camera.nearClip, 0.0}, matrix[3]);
  return matrix;
}

void addCamera(Imf::Header& header, const Scene& scene) {
  const CameraPose pose = scene.camera.givenPose(0);
  if (const auto& numbers = scene.camera.distortion; scene.camera.distorts()) {
    header.insert("olema:distortion", Imf::FloatVectorAttribute(std::vector<float>(numbers.begin(), numbers.end())));
  }
  const Mat4d turnYUp = Mat4d().setScale(Vec3d(1, -1, 1));
  Imf::addWorldToCamera(header, Imath::M44f(pose.worldToCamera * turnYUp));
  Imf::addWorldToNDC(header, Imath::M44f(pose.worldToCamera * cameraToNdc(scene, pose)));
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
  // Higher levels take twice as long, for a few per cent.
  if (!image.passes.empty()) header.zipCompressionLevel() = 1;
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
