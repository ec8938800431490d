#pragma once

#include <map>

#include "engine/graphs/cluster_traces.hpp"
#include "engine/graphs/even_series.hpp"
#include "engine/graphs/patch.hpp"
#include "engine/graphs/scheme.hpp"

namespace htseries::engine::graphs {

/// The series of clusters with all their links, in the units of Moments. They leave out what a single site has, and the
/// lone bonds of the inverse susceptibility.
class ClusterSeries {
 public:
  using Add = std::function<void(int order, int slot, const Residues& value)>;

  ClusterSeries(const Patch& patch, const Scheme& scheme, const PrimePack& primes);

  void set_cluster(const Graph& cluster);
  /// With a whole weight for each kind of link.
  void evaluate(std::span<const std::int64_t> weights, const Add& add, const Poll& poll);

 private:
  const std::vector<EvenSeries>& sector_weights(int twice_spins);
  std::vector<EvenSeries> partition_function(const std::vector<Residues>& traces);
  void add_logarithm(std::vector<EvenSeries> z, std::span<const std::int64_t> weights, const Add& add) const;
  void add_inverse(std::vector<Residues>& traces, const std::vector<EvenSeries>& z, const Add& add) const;

  const Patch& patch_;
  Scheme scheme_;
  const PrimePack& primes_;
  ClusterTraces traces_;
  Graph cluster_;
  /// By colour.
  std::vector<Residues> variances_;
  std::vector<Residues> inverse_variances_;
  /// What turns a trace of order m into a coefficient.
  std::vector<Residues> scales_;
  std::map<int, std::vector<EvenSeries>> sector_weights_;
};

}  // namespace htseries::engine::graphs
