#include "core/sample_pattern.h"

#include <gtest/gtest.h>

#include <set>
#include <tuple>

#include "core/projection.h"

namespace olema {
namespace {

constexpr int kPeriod = SamplePattern::kPeriod;

auto valuesOf(const Sample& sample) { return std::tuple(sample.x, sample.y, sample.time, sample.u, sample.v); }

/// Calls `check(pattern)` for several sample counts, tiles and kinds.
template <class Check>
void forEachPattern(Check check) {
  for (const int samples : {1, 4, 9, 16, 49}) {
    for (const int tile : {1, 2, 3, 8}) {
      SCOPED_TRACE(testing::Message() << samples << " samples, tile " << tile);
      check(SamplePattern(
          {.samples = samples, .seed = uint64_t(tile), .interleaved = tile != 1 || samples > 9, .tile = tile}));
    }
  }
}

/// The inverse of the concentric map, as a cell of the unit square.
int lensCellOf(const Sample& sample, int side) {
  const bool steep = std::abs(sample.v) > std::abs(sample.u);
  const double along = steep ? sample.v : sample.u, across = steep ? sample.u : sample.v;
  const double first = std::copysign(std::hypot(along, across), along);
  const double second = first * std::atan(across / along) * 4 / std::numbers::pi;
  const auto cell = [&](double value) { return std::min(int((value + 1) / 2 * side), side - 1); };
  return cell(steep ? first : second) * side + cell(steep ? second : first);
}

TEST(SamplePattern, StratifiesEachPixelInSpaceTimeAndLens) {
  forEachPattern([](const SamplePattern& pattern) {
    const int side = pattern.side(), count = pattern.samplesPerPixel();
    for (int pixel = 0; pixel < kPeriod * kPeriod; pixel += 7) {
      std::set<int> times, lensCells;
      for (int stratum = 0; stratum < count; ++stratum) {
        const Sample& sample = pattern.at(pixel % kPeriod, pixel / kPeriod, stratum);
        ASSERT_EQ(sample.y * side / kSubpixels * side + sample.x * side / kSubpixels, stratum);
        times.insert(int(sample.time * float(count)));
        lensCells.insert(lensCellOf(sample, side));
      }
      ASSERT_EQ(times.size(), count);
      ASSERT_EQ(lensCells.size(), count);
    }
  });
}

TEST(SamplePattern, ARampKeepsOneSampleInEachEqualShareOfTheLight) {
  for (const double ramp : {0.1, 0.5}) {
    const auto lightBy = [&](double time) {
      constexpr int kSlices = 2000;
      double light = 0;
      for (int i = 0; i < kSlices; ++i) {
        const double now = (i + 0.5) / kSlices * time;
        light += std::min({now / ramp, (1 - now) / ramp, 1.0}) * time / kSlices;
      }
      return light / (1 - ramp);
    };
    const SamplePattern even({}), ramped({.shutterRamp = ramp});
    for (int stratum = 0; stratum < 16; ++stratum) {
      for (int x = 0; x < 4; ++x) {
        const float time = ramped.at(x, 0, stratum).time;
        EXPECT_NEAR(lightBy(time), even.at(x, 0, stratum).time, 1e-5);
        EXPECT_TRUE(ramped.stratum(stratum).time.contains(time));
      }
    }
  }
}

TEST(SamplePattern, BladesFillTheirPolygonEvenly) {
  for (const int blades : {3, 4, 7}) {
    constexpr double kRotation = -380;
    const SamplePattern pattern({.samples = 64, .interleaved = false, .blades = blades, .bladeRotation = kRotation});
    const double apothem = std::cos(std::numbers::pi / blades);
    std::vector<int> pastHalfway(blades);
    for (int i = 0; i < 64 * kPeriod * kPeriod; ++i) {
      const Sample& sample = pattern.samplesOf(0)[i];
      const Stratum& stratum = pattern.stratum(i / (kPeriod * kPeriod));
      ASSERT_TRUE(stratum.u.contains(sample.u) && stratum.v.contains(sample.v));
      std::vector<double> towardsEdge;
      for (int edge = 0; edge < blades; ++edge) {
        const double fromUp = radians(kRotation + (edge + 0.5) * 360 / blades);
        towardsEdge.push_back(-(sample.u * std::sin(fromUp) + sample.v * std::cos(fromUp)) / apothem);
      }
      const auto nearest = std::ranges::max_element(towardsEdge);
      ASSERT_LE(*nearest, 1.00001);
      pastHalfway[nearest - towardsEdge.begin()] += int(*nearest > 0.5);
    }
    for (const int count : pastHalfway) EXPECT_NEAR(count * blades / (64.0 * kPeriod * kPeriod), 0.75, 0.01) << blades;
  }
}

TEST(SamplePattern, SeesEverySideOfTheLensInEachSpanOfTime) {
  for (const int samples : {4, 16, 64}) {
    const SamplePattern pattern({.samples = samples});
    for (int stratum = 0; stratum < samples; ++stratum) {
      std::set<int> quadrants;
      for (int i = 0; i < pattern.tuplesPerStratum(); ++i) quadrants.insert(lensCellOf(pattern.tuple(stratum, i), 2));
      EXPECT_EQ(quadrants.size(), 4);
    }
  }
}

TEST(SamplePattern, KeepsSamplesWithinTheirStrata) {
  forEachPattern([](const SamplePattern& pattern) {
    for (int index = 0; index < pattern.samplesPerPixel(); ++index) {
      const Stratum& stratum = pattern.stratum(index);
      for (int pixel = 0; pixel < kPeriod * kPeriod; ++pixel) {
        const Sample& sample = pattern.samplesOf(index)[pixel];
        ASSERT_TRUE(stratum.time.contains(sample.time) && stratum.u.contains(sample.u) && stratum.v.contains(sample.v));
        ASSERT_TRUE(sample.time >= 0 && sample.time < 1 && std::hypot(sample.u, sample.v) <= 1.00001F);
      }
    }
  });
}

TEST(SamplePattern, GivesEachWholeTileEveryTupleOnce) {
  for (int tile = 1; tile <= 8; ++tile) {
    const SamplePattern pattern({.samples = 4, .tile = tile});
    for (int stratum = 0; stratum < 4; ++stratum) {
      for (int corner = 0; corner + tile <= kPeriod; corner += tile) {
        std::set<float> times;
        for (int i = 0; i < tile * tile; ++i) {
          times.insert(pattern.at(corner + i % tile, corner + i / tile, stratum).time);
        }
        ASSERT_EQ(times.size(), tile * tile);
      }
    }
  }
}

TEST(SamplePattern, SeldomGivesNeighboursTheSameTuple) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const SamplePattern pattern({.seed = seed});
    int alike = 0;
    for (int i = 0; i < kPeriod * kPeriod; ++i) {
      const int x = i % kPeriod, y = i / kPeriod, index = pattern.tileMap(x, y);
      alike += int(index == pattern.tileMap(x + 1, y)) + int(index == pattern.tileMap(x, y + 1));
    }
    // Free permutations would give 256.
    EXPECT_LT(alike, 16);
  }
}

TEST(SamplePattern, RepeatsWithItsTilesUnlessPermuted) {
  for (const bool permute : {false, true}) {
    const SamplePattern pattern({.permute = permute});
    int alike = 0;
    for (int x = 0; x < kPeriod; ++x) {
      alike += valuesOf(pattern.at(x, 3, 5)) == valuesOf(pattern.at(x + 2, 7, 5));
      EXPECT_EQ(valuesOf(pattern.at(x, 3, 5)), valuesOf(pattern.at(x - 3 * kPeriod, 3 + kPeriod, 5)));
    }
    EXPECT_EQ(alike == kPeriod, !permute);
  }
}

TEST(SamplePattern, DependsOnTheSeedAlone) {
  const auto first = [](uint64_t seed) { return valuesOf(SamplePattern({.seed = seed}).at(0, 0, 0)); };
  EXPECT_EQ(first(1), first(1));
  EXPECT_NE(first(1), first(2));
}

TEST(SamplePattern, CorrelatesTimeWithTheLensLessThanChanceWould) {
  constexpr int kSeeds = 50;
  double squares = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    const SamplePattern pattern({.seed = seed});
    Vec2d covariance(0, 0);
    for (int i = 0; i < 64; ++i) {
      const Sample& tuple = pattern.tuple(i / 4, i % 4);
      covariance += Vec2d(tuple.u, tuple.v) * (tuple.time - 0.5) / 64.0;
    }
    // The variances of time and of u are 1/12 and 1/4.
    squares += covariance.length2() / 2 * 48;
  }
  // Pairing 16 strata at random would give 0.26.
  EXPECT_LT(std::sqrt(squares / kSeeds), 0.12);
}

}  // namespace
}  // namespace olema
