// The inputs of imported materials, as trees of textures, vertex colours and arithmetic.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <variant>

#include "core/error.h"
#include "core/math.h"

namespace olema {

class ImageSource;

/// What lies beyond a texture's edge.
enum class Wrap { kRepeat, kClamp, kMirror };

/// An image, and how to sample it.
struct TextureBinding {
  std::shared_ptr<const ImageSource> image;
  SourceLocation namedAt;      ///< Blamed if the image is missing or broken.
  std::array<Wrap, 2> wrap{};  ///< Along u and v.
  bool nearest = false;        ///< Nearest-neighbour magnification.
  bool ignoresAlpha = false;   ///< Otherwise filtering weights each texel's colour by its alpha.
  /// An alpha test, applied before filtering: alpha becomes 1 from here up, and 0 below.
  std::optional<float> alphaCutoff = std::nullopt;
};

/// A texture on a surface. Its coordinates are `u * perU + v * perV + offset`, with (0, 0) at the bottom left.
struct PlacedTexture : TextureBinding {
  /// The same, moved along the image's own axes.
  [[nodiscard]] PlacedTexture shifted(const Vec2f& by) const {
    PlacedTexture moved = *this;
    moved.offset += by;
    return moved;
  }

  bool usesSecondUv = false;
  Vec2f perU{1, 0}, perV{0, 1}, offset{0};
};

enum class Channels {
  kRed,
  kGreen,
  kBlue,
  kAlpha,
  kRgb,
  kAlphaOrRed,  ///< Red if the whole image is opaque.
};

/// A number or a colour at each shading point. app/model/formula.h builds these, and shade/material/node_compiler.cpp
/// gives each kind its meaning.
struct MaterialNode {
  enum class Attribute { kVertexColor, kVertexAlpha };

  struct Lookup {
    PlacedTexture texture;
    Channels channels;
  };

  /// Component by component. A number goes with every component of a colour.
  enum class Operator {
    kAdd,
    kMultiply,
    kStep,   ///< GLSL's step(edge, x).
    kAngle,  ///< GLSL's atan(y, x).
  };

  struct Operation {
    Operator op;
    std::array<std::shared_ptr<const MaterialNode>, 2> operands;
  };

  /// A constant whose components are equal is a number.
  std::variant<Vec3f, Attribute, Lookup, Operation> content;
};

}  // namespace olema
