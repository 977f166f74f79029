#include "shade/light/environment.h"

#include <cmath>
#include <optional>

namespace olema {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;
/// Reflections need no more rows than the first, and diffuse light no more than the second.
constexpr int kSharpRows = 512, kDiffuseRows = 32;

float brightness(const Vec3f& color) { return (color.x + color.y + color.z) / 3; }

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
class SourceSum {
 public:
  void add(const Vec3f& direction, const Vec3f& power) {
    power_ += power;
    pull_ += Vec3d(direction) * brightness(power);
  }
  [[nodiscard]] double total() const { return (power_.x + power_.y + power_.z) / 3; }

  /// The mean direction over a cap has a length of (1 + cos(halfAngle)) / 2.
  [[nodiscard]] Environment::Source source() const {
    const double focus = std::min(pull_.length() / total(), 1.0);
    return {Vec3f(pull_.normalized()), Vec3f(power_ * focus), float(std::acos(2 * focus - 1))};
  }

 private:
  Vec3d power_{0}, pull_{0};
};

/// Takes the brightest spot out of the map, if it is small and holds much of the light.
std::optional<Environment::Source> takeSun(SkyMap& map, const std::vector<Vec3f>& directions) {
  constexpr float kCore = 0.9962F, kHalo = 0.9848F;  // The cosines of 5 and 10 degrees.
  constexpr double kOverMean = 8, kLeastShare = 0.04, kMostInHalo = 0.25;
  const std::vector<Vec3f> powers = powersOf(map);
  double total = 0;
  for (const Vec3f& power : powers) total += brightness(power);
  const auto threshold = float(kOverMean * total / (4 * kPi));
  const Vec3f brightest = directions[std::ranges::max_element(map.texels, {}, brightness) - map.texels.begin()];
  // The brightest texel may lie at the spot's rim.
  SourceSum spot;
  for (size_t i = 0; i < powers.size(); ++i) {
    if (brightness(map.texels[i]) > threshold && directions[i].dot(brightest) >= kHalo) {
      spot.add(directions[i], powers[i]);
    }
  }
  if (spot.total() == 0) return std::nullopt;
  const Vec3f peak = spot.source().toLight;

  SourceSum core, halo;
  std::vector<size_t> inCore;
  for (size_t i = 0; i < powers.size(); ++i) {
    const float value = brightness(map.texels[i]), cosine = directions[i].dot(peak);
    if (value <= threshold || cosine < kHalo) continue;
    (cosine < kCore ? halo : core).add(directions[i], powers[i] * (1 - threshold / value));
    if (cosine >= kCore) inCore.push_back(i);
  }
  if (!(core.total() > kLeastShare * total) || halo.total() > kMostInHalo * core.total()) return std::nullopt;
  for (const size_t i : inCore) map.texels[i] *= threshold / brightness(map.texels[i]);
  return core.source();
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
  return made;
}

/// Clusters the upper half by k-means, weighted by light, from seeds that are bright and far apart. The lower half is
/// one.
std::vector<Environment::Source> glowsOf(const SkyMap& map) {
  constexpr int kGlows = 4, kRounds = 12;
  // The rest stands in for the light that bounces into a shadow, and off the ground.
  constexpr float kShadowed = 0.9F, kShadowedBelow = 0.7F;
  constexpr float kWidest = 0.5F;  // A map from one direction says little about light from farther aside.
  const std::vector<Vec3f> directions = map.directions(), powers = powersOf(map);
  const size_t upper = powers.size() / 2;
  std::vector<Environment::Source> glows;
  const auto nearestTo = [&](size_t i) {
    return std::ranges::max_element(glows, {}, [&](const auto& glow) { return glow.toLight.dot(directions[i]); });
  };
  while (glows.size() < kGlows) {
    std::vector<float> claims(upper);
    for (size_t i = 0; i < upper; ++i) {
      claims[i] = brightness(powers[i]) * (glows.empty() ? 1 : 0.999F - nearestTo(i)->toLight.dot(directions[i]));
    }
    const auto best = std::ranges::max_element(claims);
    if (*best <= 0) break;
    glows.push_back({directions[best - claims.begin()], Vec3f(0), 0});
  }
  for (int round = 0; round < kRounds && !glows.empty(); ++round) {
    std::vector<SourceSum> sums(glows.size());
    for (size_t i = 0; i < upper; ++i) sums[nearestTo(i) - glows.begin()].add(directions[i], powers[i] * kShadowed);
    glows.clear();
    for (const SourceSum& sum : sums) {
      if (sum.total() > 0) glows.push_back(sum.source());
    }
  }
  SourceSum below;
  for (size_t i = upper; i < powers.size(); ++i) below.add(directions[i], powers[i] * kShadowedBelow);
  if (below.total() > 0) glows.push_back(below.source());
  for (Environment::Source& glow : glows) glow.halfAngle = std::min(glow.halfAngle, kWidest);
  return glows;
}

}  // namespace

Environment Environment::of(const Image* picture) {
  constexpr size_t kMostSuns = 3;
  SkyMap whole = picture != nullptr ? SkyMap(*picture) : SkyMap(1, 1);
  if (picture == nullptr) whole.texels[0] = Vec3f(1);
  const int rows = std::clamp(whole.height, kDiffuseRows, kSharpRows);
  SkyMap sky = whole.resized(2 * rows, rows);

  std::vector<Source> suns;
  for (const std::vector<Vec3f> directions = sky.directions(); suns.size() < kMostSuns;) {
    const std::optional<Source> sun = takeSun(sky, directions);
    if (!sun) break;
    suns.push_back(*sun);
  }
  const SkyMap coarse = sky.resized(2 * kDiffuseRows, kDiffuseRows);
  return {Panorama(std::move(whole), Panorama::Levels::kAveraged), std::move(suns),
          Panorama(std::move(sky), Panorama::Levels::kBlurred), irradianceOf(coarse), glowsOf(coarse)};
}

std::shared_ptr<const Environment> EnvironmentCache::environmentOf(const std::shared_ptr<const Image>& picture) {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const Environment>& known = known_[picture];
  if (!known) known = std::make_shared<const Environment>(Environment::of(picture.get()));
  return known;
}

}  // namespace olema
