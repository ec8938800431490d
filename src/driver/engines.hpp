#pragma once

#include <memory>

#include "engine/engine.hpp"

namespace htseries::driver {

using Engines = std::vector<std::shared_ptr<const engine::Engine>>;

/// The likeliest to be the cheapest on a chain comes first. This is the one place that knows them all.
Engines all_engines();

/// The versions of the libraries that only engines use.
std::string engine_libraries();

}  // namespace htseries::driver
