// How many times and points of the lens an object's blur is drawn at. Copies show by how small and bright a thing is.
#pragma once

#include "tessellate/instance.h"

namespace olema {

/// The instance's keys must have been placed.
ViewBudget viewBudgetFor(const Instance& instance, const MaterialTraits& traits);

}  // namespace olema
