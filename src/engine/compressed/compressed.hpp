#pragma once

#include "engine/engine.hpp"

/// H^m as a minimal matrix-product automaton, modulo primes and at points of the couplings: for chains and molecules.
namespace htseries::engine::compressed {

Cumulants expand(const Model& model, const Orders& orders, Run& run);
Estimate estimate(const Model& model, const Orders& orders, const Resources& resources);

/// Computes and logs one share of the units that the run is expected to need. Collective.
void compute_share(const Model& model, const Orders& orders, Run& run, const Shard& shard);

/// Computes the model afresh at two points and primes that `seed` selects. Returns, on rank 0, the first (n, k) at
/// which the cumulants differ. Collective.
std::optional<std::pair<int, int>> check_at_fresh_points(const Model& model, const Cumulants& cumulants, Word seed,
                                                         Run& run);

}  // namespace htseries::engine::compressed
