#include "engine/engine.hpp"

#include <fmt/format.h>
#include "model/exchange.hpp"

namespace htseries::engine {

Failure KnownSeries::conflict_at(const Power& place) const {
  return conflict_at(fmt::format("beta^{} (beta h)^{} of ln Z", place.first, place.second));
}

Failure KnownSeries::conflict_at(const std::string& place) const {
  return Failure(
      fmt::format("this run differs from {0} at {1}; `verify()` {0}, and if it passes, check this machine's "
                  "memory and remove the checkpoint",
                  name, place));
}

std::optional<std::string> Engine::obstacle(const SpinModel& model, const Wanted& wanted) const {
  if (wanted.kinds != Wanted().kinds) return "it gives no correlations";
  if (is_heisenberg(model)) return std::nullopt;
  return spin_symmetry(model) == model::SpinSymmetry::su2 ? "it takes no terms but bonds of Heisenberg exchange"
                                                          : "it takes isotropic models only";
}

}  // namespace htseries::engine
