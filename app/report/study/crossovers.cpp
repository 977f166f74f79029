#include "app/report/study/crossovers.h"

#include <set>

namespace olema {
namespace {

struct Blur {
  const char *name, *amount;
  int direction;

  /// A row without blur starts every curve.
  [[nodiscard]] bool describes(const Json& row) const {
    return (row["motion"] == 0 && row["defocus"] == 0) || (row[amount] != 0 && row["direction"] == direction);
  }
};
constexpr std::array kBlurs{Blur{"level", "motion", 0}, Blur{"diagonal", "motion", 45}, Blur{"defocus", "defocus", 0}};

using Curve = std::vector<Json>;

/// Costs grow about in step with blur, so they interpolate better than efficiencies do.
double costOf(const Json& row, const std::string& measure) {
  return measure == "ste" ? 1 / row[measure].get<double>() : row[measure].get<double>();
}

Json crossover(const Curve& interval, const Curve& interleave, const Blur& blur, const std::string& measure) {
  const auto lead = [&](size_t i) { return costOf(interleave.at(i), measure) - costOf(interval[i], measure); };
  for (size_t i = 0; i < interval.size(); ++i) {
    if (lead(i) > 0) continue;
    if (i == 0) return 0;
    const double before = interval[i - 1][blur.amount], after = interval[i][blur.amount];
    return before + (after - before) * lead(i - 1) / (lead(i - 1) - lead(i));
  }
  return nullptr;
}

}  // namespace

Json findCrossovers(const Json& efficiency) {
  std::set<std::pair<std::string, int>> interleaves;
  for (const Json& row : efficiency) {
    if (row["rasterizer"] == "interleave") interleaves.emplace(row["micropolygons"], row["tuples"]);
  }
  Json results = Json::array();
  for (const auto& [micropolygons, tuples] : interleaves) {
    for (const Blur& blur : kBlurs) {
      Curve interval, interleave;
      for (const Json& row : efficiency) {
        if (row["micropolygons"] != micropolygons || !blur.describes(row)) continue;
        if (row["rasterizer"] == "interval") interval.push_back(row);
        if (row["tuples"] == tuples) interleave.push_back(row);
      }
      results.push_back({{"micropolygons", micropolygons},
                         {"tuples", tuples},
                         {"blur", blur.name},
                         {"ste", crossover(interval, interleave, blur, "ste")},
                         {"operations", crossover(interval, interleave, blur, "operations")}});
    }
  }
  return results;
}

}  // namespace olema
