#pragma once

#include <map>

#include "engine/hashed/terms.hpp"
#include "parallel/work_queue.hpp"

namespace htseries::engine::hashed {

/// Some sites with all the terms that lie within them.
struct SmallCluster {
  std::vector<int> twice_spins;
  std::vector<PlacedTerm> terms;

  [[nodiscard]] int sites() const { return static_cast<int>(twice_spins.size()); }
  auto operator<=>(const SmallCluster& other) const = default;
};

/// Where a cluster's sites lie in the model, and how often its series counts there. That may be negative.
struct Copy {
  std::vector<model::Site> sites;
  std::int64_t count;
};

/// Clusters whose series add up to that of one cell, by inclusion and exclusion: each linked product of up to `order`
/// terms counts once, up to translations.
struct ClusterSum {
  std::vector<TermKind> kinds;
  std::map<SmallCluster, std::vector<Copy>> clusters;

  /// The sets of sites that were looked at.
  double sets = 0;
};

/// The clusters are the sets of sites that so many connected terms cover. A whole molecule, or the two longest open
/// pieces of a chain, take their place if they are at most `slack` times as large as such a set can be. Every rank gets
/// the same, and polls at the same places.
ClusterSum cluster_sum(const SpinModel& model, int order, int slack, const parallel::Poll& poll);

}  // namespace htseries::engine::hashed
