// A picture made ready for shading, and the ways in which a program reads one.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <mutex>

#include "core/scene/material_node.h"
#include "shade/texture/texture_mip_map.h"

namespace olema {

class RangePyramid;

/// Each part is built when first asked for. Every member may be called from several threads at once.
class Texture {
 public:
  explicit Texture(ImageLoader load);
  ~Texture();

  /// Whether any pixel is less than opaque.
  [[nodiscard]] bool hasAlpha() const { return hasAlpha_; }
  [[nodiscard]] const MipMap& mipMap(TexelEncoding encoding) const;
  [[nodiscard]] const RangePyramid& ranges() const;

 private:
  /// The picture as it was last decoded, if anything still holds that; or else anew.
  [[nodiscard]] std::shared_ptr<const Image> image() const;

  ImageLoader load_;
  mutable std::mutex loading_;                   ///< Guards the next two.
  mutable std::shared_ptr<const Image> unused_;  ///< Until its first use.
  mutable std::weak_ptr<const Image> decoded_;
  bool hasAlpha_, isLinear_;

  mutable std::mutex mutex_;  ///< Guards `mipMaps_`.
  mutable std::map<TexelEncoding, MipMap> mipMaps_;
  mutable std::once_flag rangesOnce_;
  mutable std::unique_ptr<const RangePyramid> ranges_;
};

struct Sampler {
  static constexpr int kMostProbes = 8;

  bool operator==(const Sampler&) const = default;

  std::shared_ptr<const Texture> texture;
  TexelEncoding encoding{};
  std::array<Wrap, 2> wrap{};  ///< Along u and v.
  bool nearest = false;        ///< Magnified pixels are squares, not blends.
  /// Along a long footprint. With one, the result has no jumps, which a displacement's normals would show.
  int mostProbes = kMostProbes;
  /// The texture's, for that encoding. Null until a program that needs it is compiled.
  const MipMap* mipMap = nullptr;
};

/// A look-up reads u and v; their steps in one direction; and their steps in the other.
template <class Operand>
using LookupOperands = std::array<Operand, 6>;
/// It gives red, green, blue and alpha.
constexpr int kChannelCount = 4;

}  // namespace olema
