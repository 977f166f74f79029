// What flat mirrors and windows show lies behind them, and the lens blurs it by its own depth and not by theirs. So it
// is kept as a pinhole's picture with depths, in which each sample finds what its own point of the lens sees.
#pragma once

#include "core/four.h"
#include "shade/trace/pixels/probe_samples.h"

namespace olema {

/// Of one part of the light, over the whole view. Immutable.
class VirtualImage {
 public:
  /// `surfaces` holds whatever light the part takes in.
  struct Sample : LobeSample {
    float shift, ownShift;  ///< How many pixels the lens's rim moves that light, and the surface itself.
  };

  /// A camera's ray that has met a mirror or a window.
  struct Sight {
    Vec2f pixel;             ///< Where it is in focus.
    Vec2f lens;              ///< Times a shift, how far its point of the lens moves things.
    Vec3f position, normal;  ///< Of the surface.
  };

  /// `isOnObject` has a flag for each of the rays' objects.
  VirtualImage(const LightPart& part, const DepthMap& probes, std::span<const Sample> samples,
               std::vector<bool> isOnObject);

  [[nodiscard]] const LightPart& part() const { return part_; }
  /// In pixels.
  [[nodiscard]] float texelSide() const { return 1 / probes_.perPixel; }
  [[nodiscard]] bool isOn(int object) const { return isOnObject_[object]; }
  /// How far the light varies that may show in the point that a pinhole sees at `pixel`. It is 0 if that light is about
  /// as blurred as the point itself.
  [[nodiscard]] Vec3f contrastAt(const Vec2f& pixel) const {
    const Tile& tile = tiles_[tiling_.indexOf(pixel)];
    return tile.isRefocused ? tile.light.size() : Vec3f(0);
  }
  static constexpr size_t kSightsAtOnce = 64;
  /// The light that each of up to that many rays finds. Null where the pinhole saw another surface.
  void lookUp(std::span<const Sight> sights, const Vec3f** lights) const;

 private:
  /// Even squares over some of the screen.
  struct Squares {
    Squares() = default;
    Squares(const Imath::Box2f& pixels, float side)
        : corner(pixels.min),
          perPixel(1 / side),
          columns(int(pixels.size().x / side) + 1),
          rows(int(pixels.size().y / side) + 1),
          last{float(columns - 1), float(rows - 1)} {}

    /// Of the nearest.
    [[nodiscard]] int indexOf(const Vec2f& pixel) const {
      const Four place = clamped(Four{pixel.x - corner.x, pixel.y - corner.y} * perPixel, Four{}, last);
      return int(place[1]) * columns + int(place[0]);
    }

    Vec2f corner;
    float perPixel;
    int columns, rows;
    Four last;
  };

  /// A sample in half a cache line.
  struct alignas(32) Texel {
    [[nodiscard]] bool isOn(const Sight& sight) const;

    Vec3f light;
    float shift;
    Vec3f normal{0};  ///< Over how far out of its plane the same surface may be. It is 0 if there is no sample.
    float offset;     ///< Of that plane.
  };

  struct Tile {
    Interval shifts{kEndless, -kEndless};  ///< Of the samples whose circles of confusion reach it.
    Box3f light;                           ///< Of those that its points may show.
    bool isRefocused = false;
  };

  void fillTexels(const DepthMap& probes, std::span<const Sample> samples);
  void fillTiles(const DepthMap& probes, std::span<const Sample> samples);
  /// `parallax` is the most pixels that the lens moves the tile's light over its surface.
  void spread(int tile, const Tile& own, float parallax);
  [[nodiscard]] int texelAt(const Sight& sight, float shift) const {
    return probes_.indexOf(sight.pixel - sight.lens * shift);
  }
  [[nodiscard]] const Texel* find(const Sight& sight, float shift) const;
  /// `shifts` are those of what it may meet.
  [[nodiscard]] const Texel* march(const Sight& sight, Interval shifts) const;

  LightPart part_;
  std::vector<bool> isOnObject_;
  Squares probes_, tiling_;
  std::vector<Texel> texels_;  ///< One for each probe, and then those of the other surfaces that some probes met.
  std::vector<int> next_;      ///< For each, another at its probe; or 0.
  std::vector<Tile> tiles_;
};

}  // namespace olema
