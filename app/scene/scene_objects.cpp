#include "app/scene/scene_objects.h"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "app/scene/geometry/listed_model.h"
#include "app/scene/scene_settings.h"

namespace olema {
namespace {

/// Aliases let a short file go past this, and past kMaxObjects.
constexpr int kMaxGenerations = 100;
/// The `id` pass holds floats, which are exact up to here.
constexpr double kMaxId = 1 << 24;

constexpr std::array kGeometryKeys{"mesh", "shape", "curves", "points"};

bool hasGeometry(Field object) {
  return std::ranges::any_of(kGeometryKeys, [&](const char* key) { return bool(object[key]); });
}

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
    const bool keysAreKnown = field.allowKeys(
        {"name",     "id",       "mesh",         "shape",     "curves", "points",     "instances", "subdivision",
         "boundary", "material", "shading_rate", "translate", "rotate", "quaternion", "scale",     "matrix",
         "fit",      "children", "animation",    "variant",   "camera", "lights"});
    if (keysAreKnown && !hasGeometry(field) && !field["children"]) {
      field.report("an object needs a 'mesh', a 'shape', 'curves', 'points' or 'children'");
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
    object.material = field["material"].readOr(object.material, [&](Field given) {
      if (!given.isList() || !field["mesh"]["face_materials"] || given.items().empty()) return materials_.add(given);
      for (const Field each : given.items()) object.faceMaterials.push_back(materials_.add(each));
      return object.faceMaterials.front();
    });
    object.instances = field["instances"].readOr(object.instances, [&](Field given) {
      if (!hasGeometry(field)) given.fail("a group has nothing of its own to copy; give its children 'instances'");
      return std::make_shared<const Instances>(given, models_.scenePath());
    });
    object.shadingRate = field["shading_rate"].readOr(object.shadingRate, readShadingRate);
    object.id = field["id"].readOr(object.id, [](Field id) { return uint32_t(id.integer({0, kMaxId})); });
    object.transform = AnimatedTransform::read(field);
    return object;
  }

  void readGeometry(Field field, AnimatedObject& object) {
    static const std::vector<std::string> kShapes(kShapeNames.begin(), kShapeNames.end());
    static const std::vector<std::string> kSubdivisions{"catmull_clark", "loop", "none"};
    for (size_t i = 0; i < kGeometryKeys.size(); ++i) {
      for (size_t other = 0; other < i; ++other) field.allowEither(kGeometryKeys[other], kGeometryKeys[i]);
    }
    const Field mesh = field["mesh"], shape = field["shape"], subdivision = field["subdivision"];
    const bool isGltf = ModelTable::formatOf(mesh) == ModelTable::Format::kGltf;
    for (const char* key : {"animation", "variant", "camera", "lights"}) {
      if (field[key] && !isGltf) field[key].report("only an object whose 'mesh' is a glTF file has this key");
    }
    field.allowEither("material", "variant");
    const Field gltf = isGltf ? field : Field();
    object.model =
        mesh.readIfGiven([&](Field given) { return models_.add(given, gltf["animation"], gltf["variant"]); });
    if (field["curves"]) object.model = models_.addListed(field["curves"], readCurves);
    if (field["points"]) object.model = models_.addListed(field["points"], readPoints);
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
      if (!hasGeometry(object.field)) {
        fit.fail("only an object with a 'mesh', a 'shape', 'curves' or 'points' has this key");
      }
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

}  // namespace olema
