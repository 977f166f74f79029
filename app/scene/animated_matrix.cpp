#include "app/scene/animated_matrix.h"

#include <Imath/ImathMatrixAlgo.h>

#include <utility>

namespace olema {
namespace {

constexpr size_t kTranslationColumn = 9, kAngleColumn = 12;

/// The polar decomposition: a row vector is stretched, and then turned. A mirror's stretch is negative along every
/// axis, since any choice of one might differ from key to key.
struct Polar {
  explicit Polar(const Mat4d& matrix) {
    Imath::M33d linear, left, right;
    for (int row = 0; row < 3; ++row) std::copy_n(matrix[row], 3, linear[row]);
    mirrors = linear.determinant() < 0;
    Imath::jacobiSVD(mirrors ? -linear : linear, left, scales, right, std::numeric_limits<double>::epsilon(), true);
    const Imath::M33d turn = left * right.transposed();
    stretch = linear * turn.transposed();
    rotation = Imath::extractQuat(Mat4d(turn, Vec3d(0))).normalized();
  }

  Imath::M33d stretch;
  Imath::Quatd rotation;
  Vec3d scales;  ///< From the greatest to the least.
  bool mirrors;
};

Mat4d readRigid(Field field) {
  constexpr double kMostSkew = 1.01;
  const Mat4d matrix = readAffine(field);
  const Polar polar(matrix);
  if (polar.mirrors) {
    field.fail("it mirrors, so one axis points the wrong way; to flip Y and Z together, use 'convention'");
  }
  if (!(polar.scales.x < kMostSkew * polar.scales.z)) {
    field.fail("it must be a rotation and a translation, and this one stretches or flattens");
  }
  return polar.rotation.toMatrix44() * Mat4d().setTranslation(matrix.translation());
}

Mat4d readRotation(Field field) {
  const Fields numbers = field.items(4, "x, y, z and w, such as [0, 0, 0, 1]");
  const Imath::Quatd rotation(numbers[3].number(), numbers[0].number(), numbers[1].number(), numbers[2].number());
  if (!(rotation.length() > 1e-100)) field.fail("it cannot be all zeros; no rotation is [0, 0, 0, 1]");
  return rotation.normalized().toMatrix44();
}

}  // namespace

Mat4d readAffine(Field field) {
  constexpr std::string_view kWanted =
      "4 rows of 4 numbers, such as [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]";
  const Fields rows = field.items(field.isList() && field.items().size() == 3 ? 3 : 4, kWanted);
  Mat4d matrix;
  for (int row = 0; row < int(rows.size()); ++row) {
    const Fields numbers = rows[row].items(4, "a row of 4 numbers");
    for (int column = 0; column < 4; ++column) matrix[column][row] = numbers[column].number();
  }
  for (int column = 0; column < 4; ++column) {
    const double wanted = column == 3 ? 1 : 0;
    if (std::abs(std::exchange(matrix[column][3], wanted) - wanted) > 1e-5) {
      rows[3].fail(
          "the last row must be [0, 0, 0, 1]; the translation goes in the last column, so this may need transposing");
    }
  }
  return matrix;
}

AnimatedMatrix AnimatedMatrix::read(Field field, Kind kind) {
  return readWith(field, kind == Kind::kRigid ? readRigid : readAffine);
}

AnimatedMatrix AnimatedMatrix::readQuaternion(Field field) { return readWith(field, readRotation); }

AnimatedMatrix AnimatedMatrix::readWith(Field field, const std::function<Mat4d(Field)>& readValue) {
  if (!field.isMap()) return AnimatedMatrix(readValue(field));
  std::vector<Mat4d> matrices;
  const Keys keys = Keys::read(field, [&](Field key) {
    matrices.push_back(readValue(key));
    return std::vector<double>();
  });
  return {keys.frames(), matrices, keys.interpolation()};
}

AnimatedMatrix::AnimatedMatrix(std::vector<double> frames, std::span<const Mat4d> matrices,
                               Keys::Interpolation interpolation) {
  std::vector<Imath::Quatd> rotations;
  std::vector<double> angles, rows;
  for (const Mat4d& matrix : matrices) {
    const Polar polar(matrix);
    // A quaternion and its negative are one rotation, and the nearer of them is the short way.
    const Imath::Quatd last = rotations.empty() ? polar.rotation : rotations.back();
    rotations.push_back((last ^ polar.rotation) < 0 ? -polar.rotation : polar.rotation);
    angles.push_back(angles.empty() ? 0 : angles.back() + Imath::angle4D(last, rotations.back()));
    rows.insert(rows.end(), polar.stretch.getValue(), polar.stretch.getValue() + kTranslationColumn);
    rows.insert(rows.end(), {matrix[3][0], matrix[3][1], matrix[3][2], angles.back()});
  }
  track_ = std::make_shared<Track>(
      Track{{std::move(frames), std::move(rows), interpolation}, std::move(rotations), std::move(angles)});
}

Mat4d AnimatedMatrix::at(int frame, double time) const {
  if (!track_) return constant_;
  const auto& [keys, rotations, angles] = *track_;
  std::array<double, kAngleColumn + 1> row{};
  keys.sample(frame, time, row);
  const size_t key = keyAtOrBefore(angles, row[kAngleColumn]);
  const Imath::Quatd rotation = key + 1 == angles.size()
                                    ? rotations[key]
                                    : Imath::slerp(rotations[key], rotations[key + 1],
                                                   (row[kAngleColumn] - angles[key]) / (angles[key + 1] - angles[key]));
  Imath::M33d stretch;
  std::copy_n(row.begin(), kTranslationColumn, stretch.getValue());
  return {stretch * rotation.toMatrix33(),
          Vec3d(row[kTranslationColumn], row[kTranslationColumn + 1], row[kTranslationColumn + 2])};
}

}  // namespace olema
