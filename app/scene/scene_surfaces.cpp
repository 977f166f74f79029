#include "app/scene/scene_surfaces.h"

#include <fmt/core.h>

#include <map>
#include <set>

namespace olema {
namespace {

/// Makes up for the positions that are measured from a local origin.
class OriginRestorer {
 public:
  void restore(Object& surface, const Exposure& exposure) {
    if (surface.origin == Vec3d(0)) return;
    surface.objectToWorld = compose(Mat4d().setTranslation(surface.origin), surface.objectToWorld, exposure);
    if (!hasExpressions(*surface.material)) return;
    std::shared_ptr<Material>& moved = moved_[{surface.material, surface.origin.x, surface.origin.y, surface.origin.z}];
    if (!moved) (moved = std::make_shared<Material>(*surface.material))->objectOrigin = surface.origin;
    surface.material = moved;
  }

 private:
  std::map<std::tuple<std::shared_ptr<const Material>, double, double, double>, std::shared_ptr<Material>> moved_;
};

/// What only shows once the model and the parents are known.
void check(const Object& surface, Field field) {
  const Mesh* mesh = surface.mesh.get();
  if (mesh != nullptr && surface.subdivision == Subdivision::kLoop &&
      mesh->cornerVertices.size() != 3 * size_t(mesh->faceCount())) {
    field["subdivision"].fail("loop needs a mesh of triangles alone; use catmull_clark for other faces");
  }
  if (surface.boundary && surface.subdivision == Subdivision::kNone) {
    field["boundary"].fail("has no effect without 'subdivision'");
  }
  if ((field["curves"] || field["points"]) && surface.material->isDisplaced()) {
    field.fail("curves and points cannot be displaced; give them a material without 'displacement'");
  }
  if (!isUsableTransform(surface.objectToWorld.at(0))) {
    field.fail("its scale and translate, with those of its parents, are too large");
  }
}

/// A place that is also some object's `id` key becomes the next free number after `lastPlace`.
void movePlacesOffIds(const std::vector<AnimatedObject>& objects, const std::vector<bool>& hasOwnId, uint32_t lastPlace,
                      std::vector<Object>& surfaces) {
  std::set<uint32_t> given;
  for (const AnimatedObject& object : objects) {
    if (object.id) given.insert(*object.id);
  }
  std::map<uint32_t, uint32_t> moved;
  for (size_t i = 0; i < surfaces.size(); ++i) {
    if (hasOwnId[i] || !given.contains(surfaces[i].id)) continue;
    const auto [entry, isNew] = moved.try_emplace(surfaces[i].id);
    while (isNew && given.contains(entry->second = ++lastPlace)) {
    }
    surfaces[i].id = entry->second;
  }
}

class SurfaceMaker {
 public:
  SurfaceMaker(const MaterialTable& materials, const ModelTable& models, const Exposure& exposure)
      : materials_(materials.during(exposure)), models_(models), exposure_(exposure) {}

  void add(const AnimatedObject& object, uint32_t entry, Motion<Mat4d> placing) {
    static const auto kDefaultMaterial = std::make_shared<const Material>();
    const size_t first = surfaces.size();
    const uint32_t firstPlace = ++lastPlace;
    if (object.instances) {
      addOriginal(object, {});
      copy(object, first, lastPlace + 1 - firstPlace, placing);
    } else {
      addOriginal(object, std::move(placing));
    }
    checkCount(object, surfaces.size());
    for (Object& surface : std::span(surfaces).subspan(first)) {
      if (!surface.material) surface.material = kDefaultMaterial;
      surface.id = object.id.value_or(surface.id);
      surface.entry = entry;
      origins_.restore(surface, exposure_);
      check(surface, object.field);
      if (surface.mesh && !surface.mesh->isPolygons()) surface.subdivision = Subdivision::kNone;
    }
  }

  std::vector<Object> surfaces;
  uint32_t lastPlace = 0;
  bool isFull = false;

 private:
  void checkCount(const AnimatedObject& object, size_t count) {
    isFull = count > kMaxObjects;
    if (isFull) {
      object.field.fail(fmt::format("a scene may have up to {} objects, counting its models' parts", kMaxObjects));
    }
  }

  void addOriginal(const AnimatedObject& object, Motion<Mat4d> placing) {
    Object instance{.name = object.name,
                    .mesh = nullptr,
                    .shape = object.shape.value_or(Shape::kSphere),
                    .subdivision = object.subdivision.value_or(Subdivision::kNone),
                    .pose = {},
                    .objectToWorld = std::move(placing),
                    .material = object.material ? materials_[*object.material] : nullptr,
                    .shadingRate = object.shadingRate,
                    .id = lastPlace,
                    .boundary = object.boundary};
    if (!object.model) {
      if (object.shape) surfaces.push_back(std::move(instance));
      return;
    }
    const Model& model = *models_.models()[*object.model];
    if (!object.subdivision && model.isCage(exposure_)) instance.subdivision = Subdivision::kCatmullClark;
    const size_t first = surfaces.size();
    model.addObjects(exposure_, std::move(instance), surfaces);
    lastPlace += model.partCount();
    if (!object.faceMaterials.empty() && surfaces.size() > first) dressFaces(object);
  }

  /// Gives the last surface's faces their own materials.
  void dressFaces(const AnimatedObject& object) {
    Object whole = std::move(surfaces.back());
    surfaces.pop_back();
    const Field given = object.field["material"];
    if (const int last = std::ranges::max(whole.mesh->faceSubsets); last >= std::ssize(object.faceMaterials)) {
      given.fail(fmt::format("'face_materials' goes up to {}, so this list needs {} materials", last, last + 1));
    }
    std::vector<std::shared_ptr<const Material>> list;
    for (const int index : object.faceMaterials) {
      const MaterialValue &own = list.emplace_back(materials_[index])->displacement, &first = list[0]->displacement;
      if (own.constant != first.constant || own.expression != first.expression) {
        given.fail("the materials of one mesh must have the same 'displacement', or it would tear");
      }
    }
    whole.material = nullptr;
    addSubsets(std::move(whole), list, surfaces);
  }

  /// Replaces the surfaces from `first` on with a copy for each instance. Each takes up so many `places`.
  void copy(const AnimatedObject& object, size_t first, uint32_t places, const Motion<Mat4d>& placing) {
    const std::vector<Object> originals(surfaces.begin() + ptrdiff_t(first), surfaces.end());
    surfaces.resize(first);
    checkCount(object, first + originals.size() * object.instances->count());
    // The placing starts with the fitting, which must come before an instance's own matrix.
    const Mat4d fitting = object.fitting.value_or(Mat4d());
    const Motion<Mat4d> outer = compose(fitting.inverse(), placing, exposure_);
    uint32_t index = 0;
    for (const Motion<Mat4d>& own : object.instances->during(exposure_)) {
      const Motion<Mat4d> whole = compose(object.fitting ? compose(fitting, own, exposure_) : own, outer, exposure_);
      for (const Object& original : originals) {
        Object& made = surfaces.emplace_back(original);
        made.name.insert(object.name.size(), fmt::format("/{}", index));
        made.id += index * places;
        made.objectToWorld = compose(original.objectToWorld, whole, exposure_);
      }
      ++index;
    }
    lastPlace += (index - 1) * places;
  }

  std::vector<std::shared_ptr<const Material>> materials_;
  const ModelTable& models_;
  Exposure exposure_;
  OriginRestorer origins_;
};

}  // namespace

std::vector<Object> surfacesOf(const std::vector<AnimatedObject>& objects, std::vector<Motion<Mat4d>> placings,
                               const MaterialTable& materials, const ModelTable& models, const Exposure& exposure) {
  SurfaceMaker maker(materials, models, exposure);
  maker.surfaces.reserve(objects.size());
  std::vector<bool> hasOwnId;
  for (size_t i = 0; i < objects.size() && !maker.isFull; ++i) {
    const size_t first = maker.surfaces.size();
    if (!attempt(objects[i].field.mistakes(), [&] { maker.add(objects[i], uint32_t(i), std::move(placings[i])); })) {
      maker.surfaces.resize(first);
    }
    hasOwnId.resize(maker.surfaces.size(), objects[i].id.has_value());
  }
  movePlacesOffIds(objects, hasOwnId, maker.lastPlace, maker.surfaces);
  return std::move(maker.surfaces);
}

}  // namespace olema
