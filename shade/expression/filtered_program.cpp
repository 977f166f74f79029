#include "shade/expression/filtered_program.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/random.h"
#include "shade/expression/band_limit.h"
#include "shade/expression/interpreter.h"

namespace olema {
namespace {

/// A square lattice, turned so that no two taps share a row or a column.
constexpr int kTaps = 17, kRowsPerTap = 4;
using TapOffsets = std::array<std::array<float, kTaps>, 2>;

/// In steps. Each point shifts the lattice its own way, or a fine pattern would beat against it.
TapOffsets tapOffsetsAt(const Program& program, const SurfacePoints& points, int point) {
  uint64_t seed = 0;
  for (const Input& input : program.inputs) seed = seed * 31 + std::bit_cast<uint32_t>(input.in(points)[point]);
  Random random(seed);
  const Vec2f shift{random.uniform(), random.uniform()};
  TapOffsets offsets;
  for (int tap = 0; tap < kTaps; ++tap) {
    offsets[0][tap] = (float(tap) + shift.x) / kTaps - 0.5F;
    offsets[1][tap] = (float(tap * kRowsPerTap % kTaps) + shift.y) / kTaps - 0.5F;
  }
  return offsets;
}

void appendTaps(const Program& program, const SurfacePoints& points, int point, SurfacePoints& taps) {
  const TapOffsets offsets = tapOffsetsAt(program, points, point);
  for (const Input& input : program.inputs) {
    const auto step = [&](int direction) {
      return input.hasSteps() ? Input{input.variable, input.axis, direction}.in(points)[point] : 0;
    };
    // A tap's own footprint is smaller.
    const float middle = input.in(points)[point] / (input.direction ? kRowsPerTap : 1), across = step(0), up = step(1);
    float* const values = &input.in(taps)[taps.count];
    for (int tap = 0; tap < kTaps; ++tap) values[tap] = middle + across * offsets[0][tap] + up * offsets[1][tap];
  }
  taps.count += kTaps;
}

}  // namespace

FilteredProgram::FilteredProgram(Graph& graph, const std::vector<Term>& outputs)
    : plain_(graph.compile(outputs)), bandLimited_(compileBandLimited(outputs, BandLimit::kColor)) {
  std::vector<Input> inputs = plain_.inputs;
  if (bandLimited_) {
    inputs.insert(inputs.end(), bandLimited_->inputs.begin(), bandLimited_->inputs.end());
    for (const Input& input : plain_.inputs) {
      if (input.hasSteps()) inputs.push_back({input.variable, input.axis, 0});
    }
  }
  inputs_ = columnsOf(inputs);
}

void FilteredProgram::run(const SurfacePoints& points, Column* results) const {
  if (!bandLimited_) return interpret(plain_, points, results);
  Column nearJump;
  interpret(*bandLimited_, points, results, &nearJump);

  std::array<int, kMaxPoints / kTaps> chosen;
  size_t count = 0;
  for (int point = 0; point < points.count; ++point) {
    chosen[count] = point;
    count += size_t(nearJump[point] > 0);
    if (count == chosen.size()) supersample(points, std::span(chosen).first(std::exchange(count, 0)), results);
  }
  if (count > 0) supersample(points, std::span(chosen).first(count), results);
}

void FilteredProgram::supersample(const SurfacePoints& points, std::span<const int> chosen, Column* results) const {
  SurfacePoints taps;
  for (const int point : chosen) appendTaps(plain_, points, point, taps);
  std::array<Column, kMostOutputs> values;
  interpret(plain_, taps, values.data());
  for (size_t output = 0; output < plain_.outputs.size(); ++output) {
    const float* first = values[output].data();
    for (const int point : chosen) {
      // In double precision, so that equal taps give exactly their value.
      results[output][point] = float(std::accumulate(first, first + kTaps, 0.0) / kTaps);
      first += kTaps;
    }
  }
}

}  // namespace olema
