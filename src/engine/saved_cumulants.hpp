#pragma once

#include "engine/engine.hpp"

// A finished part of a run is one record of its cumulants and `run.split`. It takes the place of the engine's records.

namespace htseries::engine {

/// Nothing on every rank, or else the cumulants on rank 0 and none on the others. Collective.
std::optional<Cumulants> saved_cumulants(const std::string& key, Run& run);

/// Saves rank 0's cumulants, and then erases the records that start with `scope`. Collective.
void replace_work(const std::string& scope, const std::string& key, const Cumulants& cumulants, Run& run);

}  // namespace htseries::engine
