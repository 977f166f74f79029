#include "raster/kernel/tuple_map.h"

#include <bit>

namespace olema {

std::vector<TupleMap> TupleMap::allOf(const SamplePattern& pattern, int level) {
  constexpr int kPeriod = SamplePattern::kPeriod;
  std::vector<TupleMap> maps(pattern.tuplesPerStratum(level));
  for (int y = 0; y < kColumnStride; ++y) {
    std::vector<uint32_t> rows(maps.size());
    for (int x = 0; x < kPeriod; ++x) rows[pattern.tileMap(x, y, level)] |= 1U << x;
    for (size_t index = 0; index < maps.size(); ++index) {
      TupleMap& map = maps[index];
      for (int i = 0; i < kBlockHeight; ++i) {
        map.rows[i][(y - i) & (kPeriod - 1)] = int32_t(std::rotl(rows[index], i * kBlockWidth));
      }
      for (int x = 0; x < kPeriod; ++x) map.blocks[x * kColumnStride + y] = uint8_t(std::rotr(rows[index], x));
    }
  }
  return maps;
}

}  // namespace olema
