// A glTF file, playing a chosen animation, as a model.
#pragma once

#include <memory>
#include <vector>

#include "app/model/gltf/gltf_asset.h"
#include "app/model/model.h"

namespace olema {

class GltfModel : public Model {
 public:
  /// Plays those of `animations`, which are the asset's own, that do not compete for a property.
  GltfModel(std::shared_ptr<const GltfAsset> asset, std::span<const GltfAnimation> animations,
            std::optional<int> variant = std::nullopt);

  void addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const override;
  [[nodiscard]] uint32_t partCount() const override { return uint32_t(asset_->instances.size()); }
  [[nodiscard]] std::vector<std::filesystem::path> files(const Exposure& /*exposure*/) const override {
    return asset_->files;
  }
  [[nodiscard]] Hash hash(const Exposure& /*exposure*/) const override { return asset_->hash; }
  [[nodiscard]] Assets materialAssets(const Exposure& exposure) const override;

  [[nodiscard]] const std::shared_ptr<const GltfAsset>& asset() const { return asset_; }
  /// The first whole frame at which the animation has ended; 1 without one.
  [[nodiscard]] int lastFrame() const;
  /// From a node's space to the world, where `placing` takes the whole model.
  [[nodiscard]] Motion<Mat4d> place(int node, const Motion<Mat4d>& placing, const Exposure& exposure) const;
  /// In the world, at the middle of the exposure.
  [[nodiscard]] std::vector<Light> lights(const Motion<Mat4d>& placing, const Exposure& exposure) const;

 private:
  /// Sets the object's pose; and for a skin, its placing and origin.
  void deform(const GltfAsset::Instance& instance, const GltfMesh& piece, const DeformableMesh& mesh,
              const Exposure& exposure, Object& object) const;

  std::optional<int> variant_;
  std::shared_ptr<const GltfAsset> asset_;
  std::shared_ptr<const GltfRig> rig_;  ///< It points into the asset, so whoever keeps it keeps both.
};

}  // namespace olema
