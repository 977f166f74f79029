#include "raster/kernel/view_table.h"

#include <bit>

#include "core/projection.h"
#include "core/surface_points.h"

namespace olema {
namespace {

template <class Value>
void setAndPad(std::vector<Value>& column, int index, Value value) {
  column.resize(index + 1 + kMaxLanes);
  column[index] = value;
}

void addView(ViewTable& table, const SamplePattern& pattern, int stratum, Interval time, Interval u, Interval v) {
  const int index = table.count++;
  for (const auto& [columns, end] : {std::pair(&table.low, &Interval::low), std::pair(&table.high, &Interval::high)}) {
    setAndPad(columns->time, index, time.*end);
    setAndPad(columns->u, index, u.*end);
    setAndPad(columns->v, index, v.*end);
  }
  setAndPad(table.cells, index, stratum % pattern.side() | stratum / pattern.side() << 16);
}

}  // namespace

ViewTable ViewTable::ofStrata(const SamplePattern& pattern) {
  ViewTable table;
  for (int index = 0; index < pattern.samplesPerPixel(); ++index) {
    const Stratum& stratum = pattern.stratum(index);
    addView(table, pattern, index, stratum.time, stratum.u, stratum.v);
  }
  return table;
}

ViewTable ViewTable::ofTuples(const SamplePattern& pattern) {
  ViewTable table;
  const int perStratum = pattern.tuplesPerStratum();
  table.tileBits = std::countr_zero(unsigned(perStratum)) / 2;
  const int tile = 1 << table.tileBits, tiles = SamplePattern::kPeriod / tile;
  table.inTile.resize(size_t(pattern.samplesPerPixel()) * perStratum * tiles * tiles);
  for (int stratum = 0; stratum < pattern.samplesPerPixel(); ++stratum) {
    for (int index = 0; index < perStratum; ++index) {
      const Sample& tuple = pattern.tuple(stratum, index);
      addView(table, pattern, stratum, {tuple.time, tuple.time}, {tuple.u, tuple.u}, {tuple.v, tuple.v});
    }
    for (int y = 0; y < SamplePattern::kPeriod; ++y) {
      for (int x = 0; x < SamplePattern::kPeriod; ++x) {
        const Sample& sample = pattern.at(x, y, stratum);
        const int tuple = stratum * perStratum + pattern.tileMap(x, y);
        table.inTile[(tuple * tiles + y / tile) * tiles + x / tile] =
            (x % tile * kSubpixels + sample.x) | (y % tile * kSubpixels + sample.y) << 16;
      }
    }
  }
  return table;
}

}  // namespace olema
