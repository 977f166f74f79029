#include "app/scene/scene_objects.h"

#include <fmt/core.h>
#include <map>

#include <cmath>
#include <set>

#include "app/scene/scene_settings.h"

namespace olema {
namespace {

/// Aliases let a short file go past this, and past kMaxObjects.
constexpr int kMaxGenerations = 100;
/// The `id` pass holds floats, which are exact up to here.
constexpr double kMaxId = 1 << 24;

class ObjectReader {
 public:
  ObjectReader(MaterialTable& materials, ModelTable& models) : materials_(materials), models_(models) {}

  void readList(Field list, std::optional<int> parent, int generation) {
    int place = 0;
    for (const Field field : list.items()) {
      if (objects.size() == kMaxObjects) field.fail(fmt::format("a scene may have up to {} objects", kMaxObjects));
      if (generation > kMaxGenerations) field.fail(fmt::format("children may nest up to {} deep", kMaxGenerations));
      const int index = place++;
      if (isMetAgainAfterAMistake(field)) continue;
      if (!attempt(field.mistakes(), [&] { objects.push_back(read(field, parent, index)); })) continue;
      readList(field["children"], int(objects.size()) - 1, generation + 1);
    }
  }

  std::vector<AnimatedObject> objects;

 private:
  /// Such an alias has nothing new to report, and there may be a million of them.
  bool isMetAgainAfterAMistake(Field field) {
    const bool hasFailed = field.mistakes() != nullptr && !field.mistakes()->empty();
    return hasFailed && field.node()->anchored && !metSinceMistake_.insert(field.node()).second;
  }

  AnimatedObject read(Field field, std::optional<int> parent, int place) {
    if (!field.isMap()) field.failExpecting("an object, such as {shape: sphere}");
    const bool keysAreKnown = field.allowKeys({"name", "id", "mesh", "shape", "subdivision", "boundary", "material",
                                               "shading_rate", "translate", "rotate", "quaternion", "scale", "matrix",
                                               "fit", "children", "animation", "variant", "camera", "lights"});
    if (keysAreKnown && !field["mesh"] && !field["shape"] && !field["children"]) {
      field.report("an object needs a 'mesh', a 'shape' or 'children'");
    }
    AnimatedObject object;
    object.field = field;
    object.name = field["name"].readOr(std::to_string(place), [](Field name) { return name.text(); });
    object.parent = parent;
    if (parent) {
      object.name.insert(0, objects[*parent].name + "/");
      object.material = objects[*parent].material;
      object.shadingRate = objects[*parent].shadingRate;
      object.id = objects[*parent].id;
    }
    readGeometry(field, object);
    object.material = field["material"].readOr(object.material, [&](Field given) { return materials_.add(given); });
    object.shadingRate = field["shading_rate"].readOr(object.shadingRate, readShadingRate);
    object.id = field["id"].readOr(object.id, [](Field id) { return uint32_t(id.integer({0, kMaxId})); });
    object.transform = AnimatedTransform::read(field);
    return object;
  }

  void readGeometry(Field field, AnimatedObject& object) {
    static const std::vector<std::string> kShapes(kShapeNames.begin(), kShapeNames.end());
    static const std::vector<std::string> kSubdivisions{"catmull_clark", "loop", "none"};
    field.allowEither("mesh", "shape");
    const Field mesh = field["mesh"], shape = field["shape"], subdivision = field["subdivision"];
    const bool isGltf = ModelTable::formatOf(mesh) == ModelTable::Format::kGltf;
    for (const char* key : {"animation", "variant", "camera", "lights"}) {
      if (field[key] && !isGltf) field[key].report("only an object whose 'mesh' is a glTF file has this key");
    }
    field.allowEither("material", "variant");
    const Field gltf = isGltf ? field : Field();
    object.model =
        mesh.readIfGiven([&](Field given) { return models_.add(given, gltf["animation"], gltf["variant"]); });
    object.shape = shape.readIfGiven([](Field given) { return Shape(given.choice(kShapes)); });
    object.subdivision = subdivision.readIfGiven([](Field given) { return Subdivision(given.choice(kSubdivisions)); });
    if (subdivision && !mesh && !(shape && object.subdivision == Subdivision::kNone)) {
      subdivision.report("only an object with a 'mesh' can be subdivided");
    }
    object.boundary = field["boundary"].readIfGiven([&](Field given) {
      if (!mesh) given.fail("only an object with a 'mesh' has this key");
      using enum SubdivisionTags::Boundary;
      return given.choice({"sharp_corners", "smooth_corners"}) == 0 ? kEdgesAndCorners : kEdgesOnly;
    });
  }

  MaterialTable& materials_;
  ModelTable& models_;
  std::set<const YamlNode*> metSinceMistake_;
};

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

}  // namespace

AnimatedTransform AnimatedTransform::read(Field object) {
  for (const char* key : {"translate", "rotate", "quaternion", "scale"}) object.allowEither(key, "matrix");
  object.allowEither("rotate", "quaternion");
  const auto readMatrix = [](Field given) { return AnimatedMatrix::read(given, AnimatedMatrix::Kind::kAffine); };
  return {readAnimatedVector(object["translate"], Vec3d(0)), readAnimatedVector(object["rotate"], Vec3d(0)),
          readAnimatedFilledVector(object["scale"], kAnyNumber, Vec3d(1)),
          object["matrix"] ? object["matrix"].readIfGiven(readMatrix)
                           : object["quaternion"].readIfGiven(AnimatedMatrix::readQuaternion)};
}

Mat4d AnimatedTransform::at(int frame, double time) const {
  Mat4d whole = matrix ? matrix->at(frame, time) : Mat4d().setEulerAngles(rotate.at(frame, time) * radians(1));
  whole.scale(scale.at(frame, time));
  const Vec3d offset = whole.translation() + translate.at(frame, time);
  std::copy_n(offset.getValue(), 3, whole[3]);
  return whole;
}

Motion<Mat4d> AnimatedTransform::during(const Exposure& exposure) const {
  Changes changes(exposure);
  for (const auto* part : {&translate, &rotate, &scale}) part->addTo(changes);
  if (matrix) matrix->addTo(changes);
  return changes.motion([*this, frame = exposure.frame](double time) { return at(frame, time); });
}

std::vector<AnimatedObject> readObjects(Field objects, MaterialTable& materials, ModelTable& models) {
  ObjectReader reader(materials, models);
  reader.objects.reserve(objects.items().size());
  reader.readList(objects, std::nullopt, 1);
  return std::move(reader.objects);
}

void fitObjects(std::vector<AnimatedObject>& objects, const ModelTable& models, int frame) {
  for (AnimatedObject& object : objects) {
    object.fitting = object.field["fit"].readIfGiven([&](Field fit) {
      if (!object.field["mesh"] && !object.field["shape"])
        fit.fail("only an object with a 'mesh' or a 'shape' has this key");
      const double side = fit.number(kPositive);
      const Vec3d ofShape(object.shape == Shape::kTorus ? 1.25 : 1);
      const Imath::Box3d box =
          object.model ? models.models()[*object.model]->bounds(frame) : Imath::Box3d(-ofShape, ofShape);
      const double longest = box.size()[int(box.majorAxis())];
      return longest > 0 ? Mat4d().setTranslation(-box.center()) * Mat4d().setScale(side / longest) : Mat4d();
    });
  }
}

std::vector<Motion<Mat4d>> placeObjects(const std::vector<AnimatedObject>& objects, const Exposure& exposure) {
  std::vector<Motion<Mat4d>> placings;
  placings.reserve(objects.size());
  for (const AnimatedObject& object : objects) {
    Motion<Mat4d> own = object.transform.during(exposure);
    placings.push_back(object.parent ? compose(own, placings[*object.parent], exposure) : std::move(own));
  }
  for (size_t i = 0; i < objects.size(); ++i) {
    if (objects[i].fitting) placings[i] = compose(*objects[i].fitting, placings[i], exposure);
  }
  return placings;
}

std::vector<Object> surfacesOf(const std::vector<AnimatedObject>& objects, std::vector<Motion<Mat4d>> placings,
                               const MaterialTable& materials, const ModelTable& models, const Exposure& exposure) {
  static const auto kDefaultMaterial = std::make_shared<const Material>();
  const auto materialsNow = materials.during(exposure);
  std::vector<Object> surfaces;
  surfaces.reserve(objects.size());
  OriginRestorer origins;
  uint32_t place = 0;
  std::vector<bool> hasOwnId;
  for (size_t i = 0; i < objects.size(); ++i) {
    const AnimatedObject& object = objects[i];
    Object instance{.name = object.name,
                    .mesh = nullptr,
                    .shape = object.shape.value_or(Shape::kSphere),
                    .subdivision = object.subdivision.value_or(Subdivision::kNone),
                    .pose = {},
                    .objectToWorld = std::move(placings[i]),
                    .material = object.material ? materialsNow[*object.material] : nullptr,
                    .shadingRate = object.shadingRate,
                    .id = ++place,
                    .boundary = object.boundary};
    const size_t first = surfaces.size();
    const bool isSound = attempt(object.field.mistakes(), [&] {
      if (object.model) {
        const Model& model = *models.models()[*object.model];
        if (!object.subdivision && model.isCage(exposure)) instance.subdivision = Subdivision::kCatmullClark;
        model.addObjects(exposure, std::move(instance), surfaces);
        place += model.partCount();
      } else if (object.shape) {
        surfaces.push_back(std::move(instance));
      }
      if (surfaces.size() > kMaxObjects) {
        object.field.fail(fmt::format("a scene may have up to {} objects, counting its models' parts", kMaxObjects));
      }
      for (Object& surface : std::span(surfaces).subspan(first)) {
        if (!surface.material) surface.material = kDefaultMaterial;
        surface.id = object.id.value_or(surface.id);
        surface.entry = uint32_t(i);
        origins.restore(surface, exposure);
        check(surface, object.field);
      }
    });
    const bool isFull = surfaces.size() > kMaxObjects;
    if (!isSound) surfaces.resize(first);
    hasOwnId.resize(surfaces.size(), object.id.has_value());
    if (isFull) break;
  }
  movePlacesOffIds(objects, hasOwnId, place, surfaces);
  return surfaces;
}

}  // namespace olema
