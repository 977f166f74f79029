#include "core/point_subset.h"

#include <algorithm>

namespace olema {

PointSubset::PointSubset(const SurfacePoints& all, const SurfaceInputs& wanted, std::span<const PointPair> chosen)
    : all_(all), chosen_(chosen) {
  points_.count = int(chosen.size());
  points_.lattice = this;
  if (wanted.objectPosition) pick(all.objectPosition, points_.objectPosition);
  if (wanted.position) pick(all.position, points_.position);
  if (wanted.normal) {
    pick(all.normal, points_.normal);
    for (size_t i = 0; i < chosen.size(); ++i) {
      if (chosen[i][0] != chosen[i][1]) setPoint(points_.normal, i, unit(pointOf(points_.normal, i)));
    }
  }
  if (wanted.uv) pick(all.uv, points_.uv);
  if (wanted.secondUv) pick(all.secondUv, points_.secondUv);
  if (wanted.color) pick(all.color, points_.color);
  if (wanted.alpha) pick({&all.alpha, 1}, {&points_.alpha, 1});
  if (wanted.tangent) pick(all.tangent, points_.tangent);
  for (int i = 0; i < 2; ++i) {
    const SurfaceSteps<Column>& from = all.steps[i];
    SurfaceSteps<Column>& to = points_.steps[i];
    if (wanted.steps.objectPosition) pick(from.objectPosition, to.objectPosition);
    if (wanted.steps.position) pick(from.position, to.position);
    if (wanted.steps.uv) pick(from.uv, to.uv);
    if (wanted.steps.secondUv) pick(from.secondUv, to.secondUv);
    if (wanted.steps.normal) pick(from.normal, to.normal);
  }
}

void PointSubset::ask(Find find, const Column3& values, Column3& across, Column3& up) const {
  Column3 spread, allAcross, allUp;
  for (int axis = 0; axis < 3; ++axis) {
    std::fill_n(spread[axis].begin(), all_.count + kMaxLanes, 0.0F);
    for (size_t i = 0; i < chosen_.size(); ++i) {
      const auto [first, second] = chosen_[i];
      // Within a pair, a mapped normal is taken to turn as the surface's does.
      const float half = find == &Lattice::findTurns ? (all_.normal[axis][second] - all_.normal[axis][first]) / 2 : 0;
      spread[axis][first] = values[axis][i] - half;
      spread[axis][second] = values[axis][i] + half;
    }
  }
  (all_.lattice->*find)(spread, allAcross, allUp);
  pick(allAcross, across);
  pick(allUp, up);
}

void PointSubset::pick(std::span<const Column> from, std::span<Column> to) const {
  for (size_t column = 0; column < from.size(); ++column) {
    for (size_t i = 0; i < chosen_.size(); ++i) {
      to[column][i] = (from[column][chosen_[i][0]] + from[column][chosen_[i][1]]) / 2;
    }
  }
}

}  // namespace olema
