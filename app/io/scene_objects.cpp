#include "app/io/scene_objects.h"

#include <fmt/core.h>

#include <cmath>

#include "app/io/scene_settings.h"

namespace olema {
namespace {

// Aliases let a short file go past both.
constexpr size_t kMaxObjects = 1'000'000;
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
      objects.push_back(read(field, parent, place++));
      readList(field["children"], int(objects.size()) - 1, generation + 1);
    }
  }

  std::vector<AnimatedObject> objects;

 private:
  AnimatedObject read(Field field, std::optional<int> parent, int place) {
    if (!field.isMap()) field.failExpecting("an object, such as {shape: sphere}");
    field.allowKeys({"name", "id", "mesh", "shape", "subdivision", "material", "shading_rate", "translate", "rotate",
                     "scale", "children", "animation", "camera", "lights"});
    AnimatedObject object;
    object.field = field;
    object.name = field["name"] ? field["name"].text() : std::to_string(place);
    object.parent = parent;
    if (parent) {
      object.name.insert(0, objects[*parent].name + "/");
      object.material = objects[*parent].material;
      object.shadingRate = objects[*parent].shadingRate;
      object.id = objects[*parent].id;
    }
    readGeometry(field, object);
    if (const Field material = field["material"]) object.material = materials_.add(material);
    if (const Field rate = field["shading_rate"]) object.shadingRate = readShadingRate(rate);
    if (const Field id = field["id"]) object.id = uint32_t(id.integer({0, kMaxId}));
    object.transform = {readAnimatedVector(field["translate"], Vec3d(0)), readAnimatedVector(field["rotate"], Vec3d(0)),
                        readAnimatedFilledVector(field["scale"], kAnyNumber, Vec3d(1))};
    return object;
  }

  void readGeometry(Field field, AnimatedObject& object) {
    static const std::vector<std::string> kShapes(kShapeNames.begin(), kShapeNames.end());
    static const std::vector<std::string> kSubdivisions{"catmull_clark", "loop", "none"};
    field.allowEither("mesh", "shape");
    const Field mesh = field["mesh"], shape = field["shape"], subdivision = field["subdivision"];
    if (!mesh && !shape && !field["children"]) field.fail("an object needs a 'mesh', a 'shape' or 'children'");
    if (ModelTable::namesGltf(mesh)) {
      object.subdivision = Subdivision::kNone;
    } else {
      for (const char* key : {"animation", "camera", "lights"}) {
        if (field[key]) field[key].fail("only an object whose 'mesh' is a glTF file has this key");
      }
    }
    if (mesh) object.model = models_.add(mesh, field["animation"]);
    if (shape) object.shape = Shape(shape.choice(kShapes));
    object.subdivision = subdivision.choice(kSubdivisions, object.subdivision);
    if (subdivision && !mesh && !(shape && object.subdivision == Subdivision::kNone)) {
      subdivision.fail("only an object with a 'mesh' can be subdivided");
    }
  }

  MaterialTable& materials_;
  ModelTable& models_;
};

/// What only shows once the model and the parents are known.
void check(const Object& surface, Field field) {
  const Mesh* mesh = surface.mesh.get();
  if (mesh != nullptr && surface.subdivision == Subdivision::kLoop &&
      mesh->cornerVertices.size() != 3 * size_t(mesh->faceCount())) {
    field["subdivision"].fail("loop needs a mesh of triangles alone; use catmull_clark for other faces");
  }
  if (!isUsableTransform(surface.objectToWorld.at(0))) {
    field.fail("its scale and translate, with those of its parents, are too large");
  }
}

}  // namespace

Mat4d AnimatedTransform::at(int frame, double time) const {
  Mat4d matrix;
  matrix.setEulerAngles(rotate.at(frame, time) * radians(1));
  matrix.scale(scale.at(frame, time));
  const Vec3d offset = translate.at(frame, time);
  std::copy_n(offset.getValue(), 3, matrix[3]);
  return matrix;
}

Motion<Mat4d> AnimatedTransform::during(const Exposure& exposure) const {
  Changes changes(exposure);
  for (const auto* part : {&translate, &rotate, &scale}) part->addTo(changes);
  return changes.motion([*this, frame = exposure.frame](double time) { return at(frame, time); });
}

std::vector<AnimatedObject> readObjects(Field objects, MaterialTable& materials, ModelTable& models) {
  ObjectReader reader(materials, models);
  reader.objects.reserve(objects.items().size());
  reader.readList(objects, std::nullopt, 1);
  return std::move(reader.objects);
}

std::vector<Motion<Mat4d>> placeObjects(const std::vector<AnimatedObject>& objects, const Exposure& exposure) {
  std::vector<Motion<Mat4d>> placings;
  placings.reserve(objects.size());
  for (const AnimatedObject& object : objects) {
    Motion<Mat4d> own = object.transform.during(exposure);
    placings.push_back(object.parent ? compose(own, placings[*object.parent], exposure) : std::move(own));
  }
  return placings;
}

std::vector<Object> surfacesOf(const std::vector<AnimatedObject>& objects, std::vector<Motion<Mat4d>> placings,
                               const MaterialTable& materials, const ModelTable& models, const Exposure& exposure) {
  static const auto kDefaultMaterial = std::make_shared<const Material>();
  const auto materialsNow = materials.during(exposure);
  std::vector<Object> surfaces;
  surfaces.reserve(objects.size());
  uint32_t place = 0;
  for (size_t i = 0; i < objects.size(); ++i) {
    const AnimatedObject& object = objects[i];
    Object instance{.name = object.name,
                    .mesh = nullptr,
                    .shape = object.shape.value_or(Shape::kSphere),
                    .subdivision = object.subdivision,
                    .pose = {},
                    .objectToWorld = std::move(placings[i]),
                    .material = object.material ? materialsNow[*object.material] : nullptr,
                    .shadingRate = object.shadingRate,
                    .id = ++place};
    const size_t first = surfaces.size();
    if (object.model) {
      models.models()[*object.model]->addObjects(exposure, std::move(instance), surfaces);
      place += models.models()[*object.model]->partCount();
    } else if (object.shape) {
      surfaces.push_back(std::move(instance));
    }
    for (Object& surface : std::span(surfaces).subspan(first)) {
      if (!surface.material) surface.material = kDefaultMaterial;
      surface.id = object.id.value_or(surface.id);
      check(surface, object.field);
    }
  }
  return surfaces;
}

}  // namespace olema
