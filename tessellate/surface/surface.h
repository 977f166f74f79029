// What the splitter and dicer know of any kind of geometry.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/surface_points.h"
#include "tessellate/surface/face.h"

namespace olema {

/// For each block of faces, how often its longest edge can be halved before the picture no longer shows the halves.
/// A fraction blends the surfaces of the two whole numbers round it.
using Details = std::span<const float>;
constexpr int kMaxDetail = 10;

/// Geometry in one pose, in object space. Thread-safe.
class Surface {
 public:
  virtual ~Surface() = default;

  /// Each result depends on that point alone, to the last bit. Normals are of unit length, on the front, and may be
  /// null. With normals, points may lie a little outside their face, where the surface goes straight on.
  virtual void evaluate(const FacePoints& points, Details details, Column3& positions, Column3* normals) const = 0;
  /// Extends the boxes to hold what `evaluate` gives anywhere in a rectangle of a face. `normals` may be null.
  virtual void bound(const FaceLine& diagonal, Details details, Box3f& positions, Box3f* normals) const = 0;

  /// About the most that the edge between two of the mesh's vertices can measure. The same either way round.
  [[nodiscard]] virtual float edgeLength(int from, int to) const = 0;

  /// Holds a node of the face tree, at any detail, but for rounding.
  [[nodiscard]] const Box3f& box(int node) const { return (*boxes_)[node]; }

 protected:
  explicit Surface(std::vector<Box3f> boxes) : boxes_(std::make_shared<std::vector<Box3f>>(std::move(boxes))) {}

 private:
  std::shared_ptr<const std::vector<Box3f>> boxes_;
};

/// Holds the unit vectors along all those in `directions`; and every unit vector, if one may be under `tooShort`.
Box3f boundUnitVectors(const Box3f& directions, float tooShort);

}  // namespace olema
