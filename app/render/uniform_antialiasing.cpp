// Stochastic supersampling: draws every sample of every pixel, and filters them all.
#include "app/render/antialiasing.h"

namespace olema {
namespace {

class UniformAntialiasing final : public Antialiasing {
 public:
  UniformAntialiasing(const Filter& filter, Hider& hider) : filter_(filter), hider_(hider) {}

  void draw(const Rect& /*region*/, const ThreadsToUse& threadsToUse) override {
    hider_.draw(GridShader::Subject::kColors, threadsToUse);
  }

  void resolve(std::span<Rgba> pixels) override { filter_.resolve(hider_.samples(), pixels); }

 private:
  const Filter& filter_;
  Hider& hider_;
};

}  // namespace

std::unique_ptr<Antialiasing> makeUniformAntialiasing(const PreparedFrame& frame, Hider& hider) {
  return std::make_unique<UniformAntialiasing>(frame.filter(), hider);
}

}  // namespace olema
