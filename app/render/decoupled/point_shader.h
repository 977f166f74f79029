// Shades points of kept patches on demand, in batches.
#pragma once

#include "app/render/prepared_frame.h"
#include "shade/decoupled/kept_patches.h"

namespace olema {

/// For one thread.
class PointShader {
 public:
  struct Request {
    int patch;
    Vec2f at;    ///< In cells of its shading grid.
    int result;  ///< For the caller.
    /// For supersampling: the fraction of the shutter, and the point of the lens, that it is seen from.
    float time = 0.5F, u = 0, v = 0;
  };
  /// Takes the colours of a request's two sides.
  using Deliver = std::function<void(std::span<const Request>, const Rgba* front, const Rgba* back)>;

  explicit PointShader(const PreparedFrame& frame);

  /// What must be kept of an instance's vertices.
  [[nodiscard]] KeptPatches::Contents contentsFor(int instance) const;
  /// Reorders the requests. A point's colour does not depend on the others.
  void shade(const KeptPatches& kept, std::span<Request> requests, WorkStats& workStats, const Deliver& deliver);

 private:
  void shadeBatch(const KeptPatches& kept, std::span<const Request> requests, WorkStats& workStats,
                  const Deliver& deliver);
  void moveToOwnViews(const Instance& instance, std::span<const Request> requests);

  const PreparedFrame& frame_;
  bool supersampling_;
  std::vector<Affine> lensToWorld_;  ///< At even times across the shutter, in the space of SurfacePoints::position.
  ShadingBatch batch_;
  Column3 eyes_;
  std::array<Column3, 2> atMidShutter_;
  std::array<ColumnOf<Rgba>, 2> colors_;
};

}  // namespace olema
