#include "engine/engine.hpp"

#include <fmt/format.h>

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

}  // namespace htseries::engine
