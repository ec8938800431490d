#pragma once

#include "engine/engine.hpp"

// What strings on a ring give badly comes from a sum over small clusters, each of which one rank holds whole. A pair
// would need a ring twice as long, without its translations. High powers of the field lower a letter of a large spin in
// very many ways. And a field that H does not conserve costs one more power of H, which on a torus is a hundred times
// the work.

namespace htseries::engine::hashed {

bool is_sum_of_clusters(const SpinModel& model, const Wanted& wanted);

/// What a sum has taken on one rank.
struct Effort {
  /// In products of two small integers, roughly.
  double steps = 0;

  /// The most that the operators of a cluster have held.
  double operator_bytes = 0;

  /// Of the list of clusters, and of their series.
  double list_bytes = 0;
  double units = 0;
};

/// The cumulants along z, on rank 0. Collective.
Cumulants sum_clusters(const SpinModel& model, const Wanted& wanted, Run& run, Effort& effort);

Estimate estimate_sum(const SpinModel& model, const Wanted& wanted, const Resources& resources, Observer& observer);

}  // namespace htseries::engine::hashed
