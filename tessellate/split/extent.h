// Bounds on pieces of an instance, displacement and motion included.
#pragma once

#include "tessellate/instance.h"
#include "tessellate/split/patch.h"

namespace olema {

/// What is known of a piece of surface before it is displaced, in all its poses.
class Extent {
 public:
  /// Of a node of the face tree.
  Extent(const Instance& instance, int node);
  /// Of the part of its own face that a patch covers.
  Extent(const Instance& instance, const Patch& patch);

  /// A patch's border is made by the faces that own it, and may lie a little apart. Only with these is it all held.
  /// Returns whether any is owned elsewhere.
  bool addBorder(const Patch& patch);

  /// Where there is no displacement.
  void addPositionsOf(const Extent& other) { positions_.extendBy(other.positions_); }

  /// In object space, before displacement.
  [[nodiscard]] const Box3f& box() const { return positions_; }
  /// The same after it.
  [[nodiscard]] Box3f displacedBox() const { return instance_.displacement() ? boundDisplacement() : positions_; }
  [[nodiscard]] ScreenBound onScreen() const;
  /// Holds all that the displacement reads there.
  [[nodiscard]] SurfaceBounds displacementInputs() const;

 private:
  void add(const FaceLine& diagonal);
  [[nodiscard]] Box3f boundDisplacement() const;

  const Instance& instance_;
  Box3f positions_, normals_, uvs_, colors_;
  Vec2f uvRates_{0};  ///< The greatest of any face.
};

}  // namespace olema
