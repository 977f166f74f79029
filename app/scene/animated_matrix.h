// Transforms that a scene gives as matrices or quaternions, and that may be keyed.
#pragma once

#include <Imath/ImathQuat.h>

#include "app/scene/keys.h"

namespace olema {

/// 4 rows, or the first 3, for column vectors.
Mat4d readAffine(Field field);

/// Between keys it turns the short way about one axis, while its stretch and its translation change by themselves.
/// Copies share the keys.
class AnimatedMatrix {
 public:
  enum class Kind { kAffine, kRigid };

  explicit AnimatedMatrix(const Mat4d& constant = Mat4d()) : constant_(constant) {}
  /// One matrix for each of the rising `frames`.
  AnimatedMatrix(std::vector<double> frames, std::span<const Mat4d> matrices, Keys::Interpolation interpolation);

  /// Each value is 4 rows, or the first 3, for column vectors. A rigid one may be scaled, which is ignored.
  static AnimatedMatrix read(Field field, Kind kind);
  /// Each value is x, y, z and w, of any length.
  static AnimatedMatrix readQuaternion(Field field);

  [[nodiscard]] Mat4d at(int frame, double time) const;
  void addTo(Changes& changes) const {
    if (track_) track_->keys.addTo(changes);
  }

 private:
  struct Track {
    /// Rows hold the stretch, the translation, and the angle that has been turned since the first key.
    Keys keys;
    std::vector<Imath::Quatd> rotations;
    std::vector<double> angles;
  };

  static AnimatedMatrix readWith(Field field, const std::function<Mat4d(Field)>& readValue);

  Mat4d constant_;
  std::shared_ptr<const Track> track_;
};

}  // namespace olema
