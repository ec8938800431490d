#pragma once

#include "engine/graphs/even_series.hpp"
#include "engine/graphs/signed_orderings.hpp"

namespace htseries::engine::graphs {

/// The moments of graphs of spins 1/2. Two bonds of a colouring commute or anticommute, so each ordering gives the same
/// trace up to a sign.
class PauliMoments {
 public:
  PauliMoments(const PrimePack& primes, double bytes) : primes_(primes), orderings_(bytes) {}

  /// The mean over all orderings of the bonds sigma . sigma', and of the chains' ends, of their trace over the free
  /// spins' Z. The graph is in closing order.
  EvenSeries operator()(const Graph& graph, int field_order, const Poll& poll);

 private:
  const PrimePack& primes_;
  SignedOrderings orderings_;
  unsigned visits_ = 0;
};

}  // namespace htseries::engine::graphs
