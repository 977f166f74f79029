#include "app/render/frame_materials.h"

#include <tbb/parallel_for_each.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <map>
#include <set>

#include "app/render/parallel_checks.h"
#include "core/scene/image_source.h"

namespace olema {
namespace {

/// Compiling would decode a material's pictures and build their mip maps one by one. So each of its main values is
/// first compiled alone, side by side, and it is left to the whole to report mistakes.
void prepareTextures(const Material& material, const ShadingContext& context) {
  std::set<const ImageSource*> sources;
  std::vector<Material> parts;
  for (const auto value : {&Material::normal, &Material::baseColor, &Material::roughness, &Material::metallic,
                           &Material::occlusion, &Material::emission}) {
    const auto isNew = [&](const NamedImage& image) {
      return !image.source->isPrepared() && sources.insert(image.source.get()).second;
    };
    if (std::ranges::count_if((material.*value).images, isNew) > 0) parts.emplace_back().*value = material.*value;
  }
  if (parts.size() < 2) return;
  tbb::parallel_for_each(parts, [&](const Material& part) {
    try {
      std::ignore = MaterialProgram(part, context);
    } catch (const InputError&) {
      return;
    }
  });
}

std::shared_ptr<const Material> materialAsWornBy(const Object& object) {
  if (!object.mesh || object.mesh->isPolygons()) return object.material;
  auto worn = std::make_shared<Material>(*object.material);
  worn->displacement = 0.0F;
  worn->isOnCurves = object.mesh->isCurves();
  return worn;
}

}  // namespace

FrameMaterials compileMaterials(const Scene& scene, const Camera& camera, EnvironmentCache& environments) {
  FrameMaterials materials;
  std::map<std::pair<const Material*, Primitive>, size_t> indexOf;
  std::vector<std::shared_ptr<const Material>> distinct;
  for (const Object& object : scene.objects) {
    const auto [entry, isNew] = indexOf.try_emplace(
        {object.material.get(), object.mesh ? object.mesh->primitive : Primitive::kPolygons}, distinct.size());
    if (isNew) distinct.push_back(materialAsWornBy(object));
    materials.ofObject.push_back(entry->second);
  }
  // Building mip maps and filtering the sky each take a while.
  const ShadingContext context = ShadingContext::of(scene, camera);
  std::vector<std::optional<MaterialProgram>> compiled(distinct.size());
  tbb::parallel_invoke(
      [&] {
        forEachThenThrow(distinct.size(), [&](size_t i) {
          prepareTextures(*distinct[i], context);
          compiled[i].emplace(*distinct[i], context);
        });
      },
      [&] {
        for (const Light& light : scene.lights) {
          if (light.type == Light::Type::kEnvironment) environments.environmentOf(light.picture);
        }
      });
  for (std::optional<MaterialProgram>& program : compiled) materials.programs.push_back(std::move(*program));
  return materials;
}

}  // namespace olema
