#pragma once

#include "engine/graphs/cluster_traces.hpp"
#include "engine/graphs/embedding.hpp"
#include "engine/graphs/points.hpp"

namespace htseries::engine::graphs {

/// Sums the matrices of clusters over the lattice, by the orbits of their pairs: C K C and, if wanted, the equal-time
/// correlation less the response. Both are from the second order on, which leaves out single sites and lone bonds.
class PairClusters {
 public:
  PairClusters(const Patch& patch, const Scheme& scheme, const Points& points, const PrimePack& primes);

  /// With the weight by which the clusters of up to the split's sites give each term on so many sites once.
  void add(const Graph& cluster, const Poll& poll);
  /// With labels that repeat a point's number. It starts again from zero.
  Sums take();

 private:
  void evaluate(const Graph& cluster, std::span<const std::int64_t> weights, const Poll& poll);
  void find_inverse(const Graph& cluster);
  void find_differences(int sites);

  /// The traces' series: Z; then Z times each pair's response; then Z times each pair's correlation.
  Residues* trace(int number) { return &traces_[number * length_]; }
  Residues* result(int pair, Scheme::Part part) { return &results_[Scheme::pair_slot(pair, part) * length_]; }

  const Patch& patch_;
  Scheme scheme_;
  const Points& points_;
  const PrimePack& primes_;
  /// Of a series.
  int length_;
  std::vector<std::vector<std::int64_t>> weights_;
  PairOrbits orbits_;
  PairCounts counts_;
  Embedder embedder_;
  ClusterTraces sweeps_;
  /// By colour.
  std::vector<Residues> variances_;
  std::vector<Residues> inverse_variances_;

  Few<PerVertex<std::uint8_t>> distances_;
  std::vector<Residues> traces_;
  std::vector<Residues> results_;
  std::vector<Residues> columns_;
  /// Numbers a point and a slot, each of which has a series of totals.
  Numbering cells_;
  std::vector<ProductSum> totals_;
};

}  // namespace htseries::engine::graphs
