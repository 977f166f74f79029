#include "app/library/scene_summary.h"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "app/scene/scene_lights.h"

namespace olema {
namespace {

std::string describeImage(const Scene& scene) {
  const ImageSettings& image = scene.image;
  std::string text = fmt::format("{}x{}, {}, rasterizer {}", image.width, image.height,
                                 counted(image.samples, "sample"), scene.render.rasterizer);
  if (image.crop) text += fmt::format(", cropped to {}x{}", image.crop->width(), image.crop->height());
  if (image.deep) text += ", deep";
  for (const Pass pass : image.passes) {
    text += fmt::format("{}{}", pass == image.passes.front() ? "; passes " : ", ", nameOf(pass));
  }
  return text;
}

std::string describeCamera(const Scene& scene) {
  const Camera& camera = scene.camera;
  const CameraPose pose = camera.givenPose(0);
  // Inverting the pose leaves specks where there were zeros.
  const auto rounded = [](double number) { return std::round(number * 1e6) / 1e6 + 0.0; };
  const Vec3d eye = pose.eye();
  const double fov = 2 * std::atan(scene.image.height / 2.0 / pose.focal.y) / radians(1);
  std::string text = fmt::format("at [{:.4g}, {:.4g}, {:.4g}], ", rounded(eye.x), rounded(eye.y), rounded(eye.z));
  text += camera.isOrthographic() ? fmt::format("orthographic, {:.3g} high", scene.image.height / pose.focal.y)
                                  : fmt::format("fov {:.3g}", fov);
  if (camera.distorts()) text += ", distorting";
  if (camera.pose.moves()) text += ", moving";
  if (camera.apertureRadius > 0) {
    text += fmt::format(", aperture radius {:.3g} focused at {:.4g}", camera.apertureRadius, camera.focusDistance);
  }
  return text + fmt::format(", shutter open for {:.3g} frames", camera.shutterClose - camera.shutterOpen);
}

std::string describeLights(const std::vector<Light>& lights) {
  std::map<Light::Type, int> counts;
  for (const Light& light : lights) ++counts[light.type];
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [type, count] : counts) parts.push_back(fmt::format("{} {}", count, kLightTypeNames[size_t(type)]));
  return parts.empty() ? "none" : fmt::to_string(fmt::join(parts, ", "));
}

std::string describeSurfaces(const std::vector<Object>& objects) {
  std::set<const Mesh*> meshes;
  size_t shapes = 0, moving = 0, subdivided = 0, faces = 0;
  for (const Object& object : objects) {
    shapes += size_t(!object.mesh);
    moving += size_t(object.moves());
    subdivided += size_t(object.mesh && object.subdivision != Subdivision::kNone);
    if (object.mesh && meshes.insert(object.mesh.get()).second) faces += object.mesh->faceCount();
  }
  std::string text = counted(shapes, "shape");
  if (!meshes.empty()) {
    text += fmt::format(", and {} of {} with {}, {} subdivided", counted(objects.size() - shapes, "instance"),
                        counted(meshes.size(), "mesh", "meshes"), counted(faces, "face"), subdivided);
  }
  return fmt::format("{}; {} moving", text, moving);
}

std::string describeMaterials(const std::vector<Object>& objects) {
  std::set<const Material*> materials;
  for (const Object& object : objects) materials.insert(object.material.get());
  const auto differFrom = [&](MaterialValue Material::*slot) {
    return std::ranges::count_if(materials, [&, usual = (Material().*slot).constant](const Material* material) {
      return !(material->*slot).isConstant() || (material->*slot).constant != usual;
    });
  };
  return fmt::format("{} in use: {} displaced, {} not opaque, {} emitting", materials.size(),
                     differFrom(&Material::displacement), differFrom(&Material::opacity),
                     differFrom(&Material::emission));
}

std::string describeBounds(const ModelBounds& model) {
  if (model.box.isEmpty()) return model.name + " has no faces";
  // To four digits of its size, however far away it is.
  const double size = std::max(model.box.size().length(), 1e-15), unit = std::pow(10, std::floor(std::log10(size)) - 3);
  const auto text = [&](const Vec3d& point) {
    const auto rounded = [&](int axis) { return std::round(point[axis] / unit) * unit + 0.0; };
    return fmt::format("[{:.12g}, {:.12g}, {:.12g}]", rounded(0), rounded(1), rounded(2));
  };
  return fmt::format("{}: {} to {}, size {}", model.name, text(model.box.min), text(model.box.max),
                     text(model.box.size()));
}

std::string describeFiles(const std::vector<std::filesystem::path>& files) {
  constexpr size_t kMostNamed = 8;
  std::string text;
  for (size_t i = 0; i < std::min(files.size(), kMostNamed); ++i) {
    text += (i > 0 ? ", " : "") + files[i].filename().string();
  }
  return files.size() > kMostNamed ? fmt::format("{} and {} more", text, files.size() - kMostNamed) : text;
}

}  // namespace

std::string summaryOf(const SceneFile& file, int frame) {
  const Scene scene = file.at(frame);
  std::vector<std::pair<std::string_view, std::string>> rows{
      {"frames", fmt::format("{} to {} at {:g} fps; the rest is about frame {}", file.firstFrame(), file.lastFrame(),
                             file.framesPerSecond(), frame)},
      {"image", describeImage(scene)},
      {"camera", describeCamera(scene)},
      {"lights", describeLights(scene.lights)},
      {"objects", describeSurfaces(scene.objects)},
      {"materials", describeMaterials(scene.objects)},
      {"files", describeFiles(file.files({frame}))}};
  for (const ModelBounds& model : file.modelBounds(frame)) rows.emplace_back("bounds", describeBounds(model));
  std::string text;
  for (const auto& [subject, description] : rows) text += fmt::format("{:11}{}\n", subject, description);
  return text;
}

std::string counted(size_t count, const std::string& noun, const std::string& plural) {
  return fmt::format("{} {}", count, count == 1 ? noun : plural.empty() ? noun + "s" : plural);
}

}  // namespace olema
