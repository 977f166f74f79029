// Every fourth row and column of a batch's lattices, for what changes too slowly to be worth finding at each point.
#pragma once

#include "core/shadow_map.h"

namespace olema {

/// Points whose shadows are looked up.
struct ReceiverColumns {
  int count;
  const Column3 &position, &normal;
  const Column& spacing;
  std::span<const Column3> path;
};

/// A lattice keeps its corners, and points outside any are all kept.
class SparseReceivers {
 public:
  static constexpr int kStep = 4;

  /// `lattices` must outlive it.
  SparseReceivers(const ReceiverColumns& all, std::span<const Receivers::Lattice> lattices);

  [[nodiscard]] ReceiverColumns columns() const { return {count_, position_, normal_, spacing_, path_}; }
  /// Interpolates values at these points to all of them.
  void spread(const Column& sparse, Column& all) const;

 private:
  std::span<const Receivers::Lattice> lattices_;
  int count_ = 0, allCount_;
  Column3 position_, normal_;
  Column spacing_;
  std::vector<Column3> path_;
};

}  // namespace olema
