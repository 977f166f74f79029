// The `image` and `render` sections of a scene.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/math.h"
#include "core/scene/passes.h"

namespace olema {

struct PixelFilter {
  enum class Type { kBox, kTriangle, kGaussian, kMitchell, kCatmullRom, kBlackmanHarris };
  static constexpr float kMaxWidth = 16;

  /// A filter of its usual width.
  static PixelFilter ofType(Type type) {
    switch (type) {
      case Type::kBox: return {type, 1};
      case Type::kTriangle:
      case Type::kGaussian: return {type, 2};
      case Type::kBlackmanHarris: return {type, 3};
      default: return {type, 4};
    }
  }

  Type type = Type::kGaussian;
  float width = 2;  ///< Of the whole support, in pixels; positive.
};

/// One of OpenEXR's ways to pack pixels.
struct CompressionKind {
  std::string_view name;
  bool lossless, deep;
};

/// In the order of Imf::Compression.
inline constexpr auto kCompressionKinds = std::to_array<CompressionKind>({
    {"none", true, true},
    {"rle", true, true},
    {"zips", true, true},
    {"zip", true, false},
    {"piz", true, false},
    {"pxr24", false, false},
    {"b44", false, false},
    {"b44a", false, false},
    {"dwaa", false, false},
    {"dwab", false, false},
});

constexpr size_t kRleCompression = 1;

/// How linear light becomes a picture for a screen: in a PNG or a movie, and never in an EXR.
struct DisplayTransform {
  enum class ToneMap { kNone, kNeutral };

  static constexpr float kMaxExposure = 64;

  float exposure = 0;  ///< In stops.
  ToneMap toneMap = ToneMap::kNone;
};

struct ImageSettings {
  enum class PixelType { kHalf, kFloat };
  static constexpr int kMaxSide = 65536;

  int width = 1280, height = 720;
  int samples = 16;  ///< A square, up to 1024.
  PixelFilter filter;
  PixelType pixelType = PixelType::kHalf;
  size_t compression = 0;  ///< An index into kCompressionKinds.
  std::optional<Vec3f> background;
  DisplayTransform display;
  std::optional<Rect> crop;   ///< Inside the frame, and not empty.
  std::vector<Pass> passes;   ///< In the order of their enumeration, without repeats.
  float passOpacity = 0.5F;   ///< The least that the data passes see.
  bool deep = false;          ///< Never with passes.
  SourceLocation exrOnlyKey;  ///< Where the scene asks for passes or deep pixels, which only an EXR holds.

  [[nodiscard]] bool has(Pass pass) const { return std::ranges::binary_search(passes, pass); }
  [[nodiscard]] Rect dataWindow() const { return crop.value_or(Rect{0, 0, width, height}); }
};

/// For decoupled shading. It changes how often a point is shaded, and no pixel.
struct ShadingCacheSettings {
  enum class Scope {
    kGlobal,  ///< One cache serves all of a region's tiles.
    kTile     ///< Each tile starts with an empty one.
  };
  static constexpr int kMinSize = 4, kMaxSize = 1 << 24;

  /// In pixels: as in the paper, a tile's samples take up to 128 kB.
  static int tileSide(int samplesPerPixel) { return std::max(int(std::sqrt(8192.0 / samplesPerPixel)), 1); }

  Scope scope = Scope::kGlobal;
  int size = 1 << 16;  ///< Points.
};

struct RenderSettings {
  enum class Shading { kVertex, kDecoupled, kSupersample };
  enum class Antialiasing { kUniform, kAdaptive };
  /// How `nomotion` fills vector lanes.
  enum class Kernel { kAuto, kLockstep, kRepack, kStamp };
  enum class Micropolygons { kQuads, kTriangles };
  enum class Interpolation { kSmooth, kFlat };
  static constexpr int kMaxInterleaveTile = 8;
  static constexpr int kMaxMotionSteps = 256;
  static constexpr int kMaxBounces = 64;
  static constexpr float kMaxLightQuality = 256;
  static constexpr float kMinShadingRate = 0.01F, kMaxShadingRate = 1e6F;

  std::string rasterizer = "auto";
  Kernel kernel = Kernel::kAuto;
  std::optional<int> interleaveTile;  ///< None means 2, 4 or 8, as each vertex's blur needs.
  bool permuteTiles = true;
  Micropolygons micropolygons = Micropolygons::kQuads;
  Interpolation interpolation = Interpolation::kSmooth;
  float shadingRate = 1;  ///< Pixels of area for each shading sample.
  float blurCoarsening = 1;
  std::optional<int> motionSteps;  ///< Straight pieces of a path across the shutter; none means as many as it needs.
  Shading shading = Shading::kVertex;
  ShadingCacheSettings shadingCache;
  Antialiasing antialiasing = Antialiasing::kUniform;
  int bounces = 8;         ///< 0 is direct light alone.
  float lightQuality = 1;  ///< Scales the number of rays.
  uint32_t seed = 0;
  bool animateSeed = true;
  /// No scene sets this. It picks another sample pattern and leaves `seed`, which expressions read, as it is.
  uint32_t patternVariant = 0;

  /// `nomotion` shows the frame's own time through a pinhole, whatever the camera says.
  [[nodiscard]] bool blurs() const { return rasterizer != "nomotion"; }
};

}  // namespace olema
