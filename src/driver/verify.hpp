#pragma once

#include "driver/plan.hpp"
#include "store/results.hpp"

namespace htseries::driver {

struct Check {
  std::string description;
  bool passed = false;
};

struct Verification {
  /// Selects the fresh primes and points.
  Word seed = 0;

  /// What a check of low orders may cost, and what recomputing a whole lattice series may cost, in core-seconds.
  double low_order_seconds = 3;
  double whole_seconds = 30;

  /// Bytes for each rank.
  double memory = 0;
};

/// Checks a result by calculations that did not produce it. Collective; every rank needs the result, and rank 0 gets
/// the checks.
std::vector<Check> verify(const store::StoredResult& stored, const Verification& options, engine::Run& run);

}  // namespace htseries::driver
