#include "app/scene/geometry/keyed_list.h"

#include <fmt/core.h>

namespace olema {

KeyedList::KeyedList(Field field, const RowForm& form, const InputPath& scenePath) {
  const auto add = [&](Field list) {
    lists_.emplace_back(list, form, scenePath);
    if (lists_.size() == 1) {
      first_ = front().rows();
      width_ = first_->numbers.size();
    } else if (!list.isScalar()) {
      std::ignore = rowsOf(lists_.back());
    }
    return std::vector<double>();
  };
  if (!field.isMap()) {
    add(field);
    return;
  }
  const Keys keys = Keys::read(field, add);
  frames_ = keys.frames();
  interpolation_ = keys.interpolation();
}

std::shared_ptr<const NumberRows> KeyedList::rowsOf(const NumberList& list) const {
  std::shared_ptr<const NumberRows> rows = list.rows();
  if (rows->numbers.size() == width_) return rows;
  list.fail(fmt::format("this key has {} numbers and the first has {}; they must have as many", rows->numbers.size(),
                        width_));
}

/// The first and the last. A smooth curve's slopes need one more on either side.
std::pair<size_t, size_t> KeyedList::keysFor(const Exposure& exposure) const {
  const size_t more = interpolation_ == Keys::Interpolation::kSmooth ? 1 : 0;
  const size_t first = keyAtOrBefore(frames_, exposure.earliest());
  const auto last = size_t(std::ranges::lower_bound(frames_, exposure.latest()) - frames_.begin());
  return {first - std::min(first, more), std::min(last + more, frames_.size() - 1)};
}

std::shared_ptr<const Keys> KeyedList::during(const Exposure& exposure) const {
  const auto [first, last] = keysFor(exposure);
  std::vector<double> frames, numbers;
  numbers.reserve((last + 1 - first) * width_);
  for (size_t key = first; key <= last; ++key) {
    const std::shared_ptr<const NumberRows> rows = rowsOf(lists_[key]);
    frames.push_back(frames_[key]);
    numbers.insert(numbers.end(), rows->numbers.begin(), rows->numbers.end());
  }
  return std::make_shared<Keys>(std::move(frames), std::move(numbers), interpolation_);
}

void KeyedList::addAssetsTo(const Exposure& exposure, Assets& assets) const {
  front().addAssetTo(assets);
  const auto [first, last] = keysFor(exposure);
  for (size_t key = std::max<size_t>(first, 1); key <= last; ++key) lists_[key].addAssetTo(assets);
}

std::vector<double> numbersAt(const Keys& keys, int frame, double time) {
  std::vector<double> numbers(keys.width());
  keys.sample(frame, time, numbers);
  return numbers;
}

}  // namespace olema
