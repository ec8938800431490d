#pragma once

#include "engine/graphs/stage.hpp"
#include "engine/hypergraphs/sums.hpp"
#include "engine/hypergraphs/weights.hpp"

// The terms on more sites than the split, one by one.
namespace htseries::engine::hypergraphs {

/// Adds the terms of a shape, wherever the lattice has it.
void add_shape(const Hypergraph& shape, const Links& links, const Scheme& scheme, Weights& weights,
               Representatives& representatives, Meter& meter, Sums& sums);

/// Adds them all to rank 0's sums, with caches of `bytes`. Collective.
void add_large_terms(const Links& links, const Scheme& scheme, Representatives& representatives, double bytes,
                     const graphs::Window& window, Run& run, Sums& sums);

}  // namespace htseries::engine::hypergraphs
