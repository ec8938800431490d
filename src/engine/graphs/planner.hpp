#pragma once

#include "engine/graphs/points.hpp"

namespace htseries::engine::graphs {

/// A split, and what the sum costs there. Seconds are those of the machine on which the constants were measured.
struct Forecast {
  int split = 1;
  /// See sum_large_terms.
  bool by_cores = false;
  double clusters = 0;
  double terms = 0;
  double small_seconds = 0;
  double large_seconds = 0;
  /// What every rank must hold, besides its caches.
  double list_bytes = 0;

  [[nodiscard]] double seconds() const { return small_seconds + large_seconds; }
};

/// The largest split whose clusters this lattice and order allow.
int largest_split(const Patch& patch, const Points& points, int order);

/// At the split that the resources name, or else the cheapest, whatever the scheme's. It counts seeded samples, and
/// reads no clock.
Forecast forecast(const Patch& patch, const Points& points, const Scheme& scheme, const Resources& resources,
                  const Poll& poll);

// The seconds of one half, from larger samples.

/// For each split up to the scheme's.
std::vector<double> forecast_small_half(const Patch& patch, const Points& points, const Scheme& scheme,
                                        const Poll& poll);
double forecast_large_half(const Patch& patch, const Scheme& scheme, const Resources& resources, const Poll& poll);

}  // namespace htseries::engine::graphs
