#pragma once

#include "engine/hypergraphs/animals.hpp"
#include "engine/hypergraphs/cluster_matrix.hpp"

namespace htseries::engine::hypergraphs {

/// Adds a cluster's own series, so many times.
///
/// Its traces are interpolated from whole values of the couplings, modulo as many primes as a bound on their size
/// needs. They must then predict those at a spare prime and a point that served nothing else.
void add_cluster(const Hypergraph& cluster, const Multiplicity& multiplicity, const Scheme& scheme,
                 LinkMatrices& matrices, Meter& meter, Sums& sums);

/// What that takes in seconds: in the sweeps, which grow as the square of the states, and besides them.
std::pair<double, double> cluster_seconds(const Hypergraph& cluster, const Scheme& scheme, LinkMatrices& matrices);

}  // namespace htseries::engine::hypergraphs
