#pragma once

#include "engine/graphs/stage.hpp"
#include "engine/hypergraphs/scheme.hpp"
#include "engine/hypergraphs/sums.hpp"

namespace htseries::engine::hypergraphs {

/// Adds the terms on no more sites than the split to rank 0's sums, as dense clusters. Collective.
void add_small_terms(const Links& links, const Scheme& scheme, Representatives& representatives,
                     const graphs::Window& window, Run& run, Sums& sums);

}  // namespace htseries::engine::hypergraphs
