// glTF files, made in code.
#pragma once

#include <nlohmann/json.hpp>

#include "tests/support/scene_test.h"

namespace olema {

/// Starts as one node, which shows a unit square whose positions and indices are accessors 0 and 1.
class GltfFile {
 public:
  using Json = nlohmann::json;

  GltfFile() {
    set("/asset/version", R"("2.0")");
    set("/nodes", R"([{"mesh": 0}])");
    attribute("POSITION") = add<float>("VEC3", {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0});
    primitive()["indices"] = add<uint16_t>("SCALAR", {0, 1, 2, 0, 2, 3});
  }

  /// `pointer` is such as `/nodes/0/scale`, and `text` is JSON.
  void set(const std::string& pointer, const std::string& text) {
    json[Json::json_pointer(pointer)] = Json::parse(text);
  }
  Json& primitive(int index = 0) { return json["meshes"][0]["primitives"][index]; }
  Json& attribute(const std::string& name) { return primitive()["attributes"][name]; }

  /// Returns the index of a new accessor, and of its buffer view.
  template <class Number>
  int add(const std::string& type, const std::vector<Number>& numbers, bool normalized = false) {
    const size_t width = type == "SCALAR" ? 1 : (type == "MAT4" ? 16 : type.back() - '0');
    const int byteType = sizeof(Number) == 1 ? 5120 : 5122;
    const int componentType =
        sizeof(Number) == 4 ? 5125 + std::is_signed_v<Number> : byteType + !std::is_signed_v<Number>;
    const size_t index = json["accessors"].size(), size = numbers.size() * sizeof(Number);
    json["bufferViews"].push_back({{"buffer", 0}, {"byteOffset", buffer_.size()}, {"byteLength", size}});
    json["accessors"].push_back({{"bufferView", index},
                                 {"componentType", componentType},
                                 {"type", type},
                                 {"count", numbers.size() / width},
                                 {"normalized", normalized}});
    buffer_.append(reinterpret_cast<const char*>(numbers.data()), size).append(-size % 4, 0);
    return int(index);
  }

  /// Adds a channel whose keys are a second apart, and so at frames 1, 25, 49 and so on.
  void animate(int node, const std::string& path, const std::vector<float>& values, int keys = 2,
               const std::string& interpolation = "LINEAR", int animation = 0) {
    std::vector<float> seconds(keys);
    for (int key = 0; key < keys; ++key) seconds[key] = float(key);
    const int input = add("SCALAR", seconds);
    const int output = add(path == "weights" ? "SCALAR" : (path == "rotation" ? "VEC4" : "VEC3"), values);
    Json& all = json["animations"][animation];
    all["channels"].push_back({{"sampler", all["samplers"].size()}, {"target", {{"node", node}, {"path", path}}}});
    all["samplers"].push_back({{"input", input}, {"output", output}, {"interpolation", interpolation}});
  }

  /// As `a.gltf` beside `a b.bin`, and as `a.glb`.
  void save() const {
    Json whole = json;
    whole["buffers"][0]["byteLength"] = buffer_.size();
    std::string text = whole.dump();
    text.append(-text.size() % 4, ' ');
    const auto word = [](uint32_t number) { return std::string(reinterpret_cast<const char*>(&number), 4); };
    const std::string chunks = word(text.size()) + "JSON" + text + word(buffer_.size()) + "BIN" + '\0' + buffer_;
    putFile("a.glb", "glTF" + word(2) + word(12 + chunks.size()) + chunks);
    whole["buffers"][0]["uri"] = "a%20b.bin";
    putFile("a.gltf", whole.dump());
    putFile("a b.bin", buffer_);
  }

  Json json;

 private:
  std::string buffer_;
};

class GltfTest : public SceneTest {
 protected:
  /// The scene of one object that shows the file, and has these keys too.
  Scene show(const std::string& keys = "", int frame = 1) {
    gltf.save();
    return sceneOf("objects: [{name: a, mesh: a.glb, " + keys + "}]", frame);
  }
  Object first(const std::string& keys = "", int frame = 1) { return show(keys, frame).objects.at(0); }

  GltfFile gltf;
};

}  // namespace olema
