#include "shade/light/environment.h"

#include <cmath>
#include <numeric>
#include <span>

namespace olema {
namespace {

/// Reflections need no more rows than the first, and diffuse light no more than the second.
constexpr int kSharpRows = 512, kDiffuseRows = 32;

/// The light of each texel: its colour times its solid angle.
std::vector<Vec3f> powersOf(const SkyMap& map) {
  std::vector<Vec3f> powers(map.texels.begin(), map.texels.end() - 1);
  for (int y = 0; y < map.height; ++y) {
    const float solidAngle = map.solidAngle(y);
    for (int x = 0; x < map.width; ++x) powers[y * map.width + x] *= solidAngle;
  }
  return powers;
}

/// Sums texels into the one distant light that is most like them.
class SunSum {
 public:
  void add(const Vec3f& direction, const Vec3f& power) {
    power_ += power;
    pull_ += Vec3d(direction) * brightness(power);
  }
  [[nodiscard]] double total() const { return (power_.x + power_.y + power_.z) / 3; }

  /// The mean direction over a cap has a length of (1 + cos(halfAngle)) / 2.
  [[nodiscard]] Environment::Sun sun() const {
    const double focus = std::min(pull_.length() / std::max(total(), 1e-300), 1.0);
    return {Vec3f(pull_.normalized()), Vec3f(power_ * focus), float(std::acos(2 * focus - 1))};
  }

 private:
  Vec3d power_{0}, pull_{0};
};

/// Cuts the map off at a ceiling, and returns what was above it as suns, each a few degrees wide at most. A sun's power
/// grows from nothing as its texels rise past the ceiling, so none appears at once.
std::vector<Environment::Sun> takeSuns(SkyMap& map) {
  constexpr double kCeilingOverMean = 100;
  constexpr float kCosineOfWidest = 0.9962F;  // 5 degrees.
  constexpr size_t kMostSuns = 32;
  double total = 0;
  for (int y = 0; y < map.height; ++y) {
    Vec3f row(0);
    for (int x = 0; x < map.width; ++x) row += map.at(x, y);
    total += brightness(row) * map.solidAngle(y);
  }
  const auto ceiling = float(kCeilingOverMean * total / (4 * std::numbers::pi));
  std::vector<int> bright;
  for (int i = 0; i < map.width * map.height; ++i) {
    if (brightness(map.texels[i]) > ceiling) bright.push_back(i);
  }
  if (bright.empty()) return {};

  const std::vector<Vec3f> directions = map.directions();
  const auto excessOf = [&](int i) {
    return map.texels[i] * ((1 - ceiling / brightness(map.texels[i])) * map.solidAngle(i / map.width));
  };
  std::vector<Environment::Sun> suns;
  while (!bright.empty() && suns.size() < kMostSuns) {
    const int brightest = *std::ranges::max_element(bright, {}, [&](int i) { return brightness(map.texels[i]); });
    const auto sumAround = [&](const Vec3f& middle) {
      SunSum sum;
      for (const int i : bright) {
        if (i == brightest || directions[i].dot(middle) >= kCosineOfWidest) sum.add(directions[i], excessOf(i));
      }
      return sum;
    };
    // The brightest texel may lie at the sun's rim.
    const Vec3f middle = sumAround(directions[brightest]).sun().toLight;
    if (const SunSum sum = sumAround(middle); sum.total() > 0) suns.push_back(sum.sun());
    std::erase_if(bright, [&](int i) {
      const bool taken = i == brightest || directions[i].dot(middle) >= kCosineOfWidest;
      if (taken) map.texels[i] *= ceiling / brightness(map.texels[i]);
      return taken;
    });
  }
  return suns;
}

SkyMap irradianceOf(const SkyMap& map) {
  const std::vector<Vec3f> directions = map.directions(), powers = powersOf(map);
  SkyMap made(2 * kDiffuseRows, kDiffuseRows);
  // Turning by one texel about the axis changes no cosine, so each row needs them once.
  std::vector<float> cosines(directions.size());
  for (int y = 0; y < made.height; ++y) {
    float total = 0;
    for (size_t i = 0; i < cosines.size(); ++i) {
      cosines[i] = std::max(directions[y * map.width].dot(directions[i]), 0.0F);
    }
    for (int row = 0; row < map.height; ++row) {
      const float solidAngle = map.solidAngle(row);
      for (int column = 0; column < map.width; ++column) {
        const float cosine = cosines[row * map.width + column];
        if (cosine == 0) continue;
        total += cosine * solidAngle;
        const Vec3f* const from = &powers[row * map.width];
        for (int x = 0; x < map.width - column; ++x) made.at(x, y) += from[column + x] * cosine;
        for (int x = map.width - column; x < map.width; ++x) made.at(x, y) += from[column + x - map.width] * cosine;
      }
    }
    for (int x = 0; x < made.width; ++x) made.at(x, y) /= total;
  }
  // A level floor faces the pole itself, and gets the nearest row at whatever longitude rounding gives it.
  for (const int y : {0, made.height - 1}) {
    const std::span row(&made.at(0, y), made.width);
    std::ranges::fill(row, std::reduce(row.begin(), row.end(), Vec3f(0)) / float(made.width));
  }
  return made;
}

float brightestOf(const SkyMap& map) {
  float most = 0;
  for (const Vec3f& texel : map.texels) most = std::max(most, greatest(texel));
  return most;
}

}  // namespace

Environment Environment::of(const Image* picture) {
  SkyMap whole = picture != nullptr ? SkyMap(*picture) : SkyMap(1, 1);
  if (picture == nullptr) whole.texels[0] = Vec3f(1);
  const int rows = std::clamp(whole.height, kDiffuseRows, kSharpRows);
  SkyMap sky = whole.resized(2 * rows, rows);

  std::vector<Sun> suns = takeSuns(sky);
  SkyMap irradiance = irradianceOf(sky.resized(2 * kDiffuseRows, kDiffuseRows));
  SkyDistribution distribution(sky);
  const float mostRadiance = brightestOf(sky), mostIrradiance = brightestOf(irradiance);
  return {Panorama(std::move(whole), Panorama::Levels::kAveraged),
          std::move(suns),
          Panorama(std::move(sky), Panorama::Levels::kBlurred),
          std::move(irradiance),
          std::move(distribution),
          mostRadiance,
          mostIrradiance};
}

std::shared_ptr<const Environment> EnvironmentCache::environmentOf(const std::shared_ptr<const Image>& picture) {
  const std::lock_guard lock(mutex_);
  std::erase_if(known_, [](const auto& entry) { return entry.first.use_count() == 1; });
  std::shared_ptr<const Environment>& known = known_[picture];
  if (!known) known = std::make_shared<const Environment>(Environment::of(picture.get()));
  return known;
}

}  // namespace olema
