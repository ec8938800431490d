#pragma once

#include "engine/hypergraphs/scheme.hpp"
#include "engine/hypergraphs/sums.hpp"

namespace htseries::engine::hypergraphs {

/// What a split is expected to take. Its seconds are a Meter's.
struct Forecast {
  int split = 1;
  double small_seconds = 0;
  double large_seconds = 0;
  /// Of the lists and the clusters' vectors, on each rank.
  double bytes = 0;
  double clusters = 0;
  double terms = 0;
  /// This machine's seconds over a Meter's, in the trials. Nothing else depends on a clock.
  double slowness = 1;

  [[nodiscard]] double seconds() const { return small_seconds + large_seconds; }
};

/// No cluster has more than 2^14 states, or more sites than a term can cover.
int largest_split(const Links& links, int order);

/// Of the given split, or else of the cheapest. The clusters are counted, and the terms beyond them are summed at lower
/// orders. Beyond `max_order`, the largest split must leave no terms.
Forecast forecast(const Links& links, const Scheme& scheme, Representatives& representatives,
                  const Resources& resources, const Poll& poll);

}  // namespace htseries::engine::hypergraphs
