// The picture that every mode is measured against.
#pragma once

#include <functional>
#include "app/report/picture.h"

namespace olema {

struct Reference {
  Picture picture;
  int samples;
  double noise;  ///< An estimate of its own root mean square error.
  bool supersampled;
};

/// For modes of up to `samples` samples a pixel. It jitters every sample, in patterns that no mode uses, and takes none
/// of the short cuts that the scene allows for blur or antialiasing. If `supersampled`, it shades every sample too.
/// `advance` is told of each further fraction that is done.
Reference renderReference(Scene scene, int samples, bool supersampled, const std::function<void(double)>& advance);
/// Its own count, for those modes.
int referenceSamplesFor(int samples);

}  // namespace olema
