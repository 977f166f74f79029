// Which instruction set the kernels run on. Names are Highway's, such as AVX3, AVX2 and SCALAR.
#pragma once

#include <string>
#include <vector>

namespace olema {

/// The targets that were compiled in and that this CPU runs, best first.
const std::vector<std::string>& availableSimdTargets();

/// For the whole process; call it while nothing renders. Case is ignored. Throws InputError if it is not available.
void useSimdTarget(const std::string& name);

std::string currentSimdTarget();

}  // namespace olema
