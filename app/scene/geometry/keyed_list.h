// A long list of numbers that may be keyed. Only the keys that an exposure needs are read, so a shot may be of any
// length.
#pragma once

#include "app/scene/geometry/number_list.h"
#include "app/scene/keys.h"

namespace olema {

/// Thread-safe.
class KeyedList {
 public:
  KeyedList(Field field, const RowForm& form, const InputPath& scenePath);

  [[nodiscard]] bool isKeyed() const { return lists_.size() > 1; }
  [[nodiscard]] const NumberList& front() const { return lists_.front(); }
  /// The rows of the first key. They are let go of, so ask once.
  [[nodiscard]] std::shared_ptr<const NumberRows> takeFirst() { return std::move(first_); }

  /// They give the right values within the exposure.
  [[nodiscard]] std::shared_ptr<const Keys> during(const Exposure& exposure) const;
  void addAssetsTo(const Exposure& exposure, Assets& assets) const;

 private:
  [[nodiscard]] std::pair<size_t, size_t> keysFor(const Exposure& exposure) const;
  [[nodiscard]] std::shared_ptr<const NumberRows> rowsOf(const NumberList& list) const;

  std::vector<double> frames_{0};
  Keys::Interpolation interpolation_ = Keys::Interpolation::kLinear;
  std::vector<NumberList> lists_;
  std::shared_ptr<const NumberRows> first_;
  size_t width_ = 0;
};

/// Those at a time, as Keys::sample has it.
std::vector<double> numbersAt(const Keys& keys, int frame, double time);

}  // namespace olema
