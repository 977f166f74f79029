// All that is used of a glTF file, checked and in our own types.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "app/image/read/image_file.h"
#include "app/model/gltf/gltf_mesh.h"
#include "app/model/gltf/gltf_rig.h"
#include "app/model/model.h"

namespace olema {

/// It looks along its node's -Z, with +Y up.
struct GltfCamera {
  int node;
  std::string name;
  double height;  ///< Of an orthographic one's view; otherwise 0.
  double fov;     ///< Vertical, in degrees.
  double aspect;  ///< 0 if the file leaves it open.
  Vec2d clip;
};

struct GltfAsset {
  GltfAsset(const InputPath& path, const SourceLocation& askedAt, double framesPerSecond, ImageTable& images,
            const Warn& warn);

  using Pieces = std::vector<std::unique_ptr<const GltfMesh>>;
  struct Instance {
    int node;
    std::string name;
    std::span<const std::unique_ptr<const GltfMesh>> pieces;
    const GltfSkin* skin;           ///< Null if the mesh is not skinned.
    std::optional<Mat4d> inNode{};  ///< For one of several copies that the node shows.
  };
  struct PlacedLight {
    int node;
    Light light;  ///< In the node's space.
  };

  std::vector<std::filesystem::path> files;
  Hash hash;
  ImageFiles imageFiles;  ///< Not among `files`, nor in `hash`.
  std::vector<GltfNode> nodes;
  std::vector<GltfSkin> skins;
  std::vector<GltfAnimation> animations;
  std::vector<std::string> variants;  ///< Of its materials.
                                      /// Each one's triangles, and then each of its primitives of points or lines.
                                      /// Empty if the scene does not show it.
  std::vector<Pieces> meshes;

  // What the default scene holds.
  std::vector<Instance> instances;
  std::vector<GltfCamera> cameras;
  std::vector<PlacedLight> lights;
};

}  // namespace olema
