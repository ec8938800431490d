#pragma once

#include "engine/hypergraphs/cluster_matrix.hpp"
#include "engine/hypergraphs/planner.hpp"

namespace htseries::engine::hypergraphs {

/// The clusters of each split: counted while that takes less than `seconds`, and then extrapolated.
class ClusterCensus {
 public:
  ClusterCensus(const Links& links, const Scheme& scheme, Representatives& representatives, double seconds,
                const Poll& poll);

  void add_costs(Forecast& forecast);

 private:
  struct Split {
    /// The time to list its clusters, and their number by sites.
    double listing = 0;
    std::vector<double> counts{};
    /// For one of the largest.
    double sweeps = 0;
    double besides = 0;
    double states = 1;
  };

  [[nodiscard]] Split extrapolated() const;
  void count(Split& next);

  const Links& links_;
  const Scheme& scheme_;
  Representatives& representatives_;
  double seconds_;
  const Poll& poll_;
  LinkMatrices matrices_;
  /// The geometric mean over the cell.
  double site_states_ = 1;
  std::vector<Split> splits_{{.counts = {1}}};
};

}  // namespace htseries::engine::hypergraphs
