#include "raster/tuple_map.h"

#include <bit>

namespace olema {

std::vector<TupleMap> TupleMap::allOf(const SamplePattern& pattern) {
  std::vector<TupleMap> maps(pattern.tuplesPerStratum());
  for (int y = 0; y < kColumnStride; ++y) {
    for (int x = 0; x < SamplePattern::kPeriod; ++x) maps[pattern.tileMap(x, y)].rows[y] |= int32_t(1U << x);
    for (TupleMap& map : maps) {
      for (int x = 0; x < SamplePattern::kPeriod; ++x) {
        map.blocks[x * kColumnStride + y] = uint8_t(std::rotr(uint32_t(map.rows[y]), x));
      }
    }
  }
  return maps;
}

}  // namespace olema
