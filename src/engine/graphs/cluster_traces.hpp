#pragma once

#include "engine/graphs/sector.hpp"
#include "support/huge_pages.hpp"

namespace htseries::engine::graphs {

/// The traces of the powers of T, summed over a cluster's links with a whole weight for each kind.
///
/// Each is formed modulo 2^64 and in doubles. Where a bound on the rounding error shows that the two fix it, that is
/// all; elsewhere it is formed modulo as many small primes as its own bound needs.
class ClusterTraces {
 public:
  /// The traces of each sector; the same, of which only the sum has a meaning; those with two insertions of sigma^z;
  /// or those, and the same at equal times.
  enum class Wanted { sectors, total, responses, correlations };

  ClusterTraces(const PrimePack& primes, int order, Wanted wanted, const GraphKernel& kernel = graph_kernel())
      : primes_(primes), order_(order), wanted_(wanted), responses_(wanted >= Wanted::responses), kernel_(kernel) {}

  /// Its colours are twice its spins.
  void set_cluster(const Graph& cluster);

  /// Series in T, each of order + 1 traces over tr 1.
  ///
  /// Without responses there is one for each sector, together with its mirror image. With them the first is that of
  /// (m + 1) T^m. Then follow, for each pair of sites i >= j, twice the sums over k of T^k sigma_i T^(m - k) sigma_j.
  /// For correlations the pairs come again, with T^m sigma_i sigma_j, or with zero if i = j.
  std::vector<Residues> operator()(std::span<const std::int64_t> weights, const Poll& poll);

  /// How many sweeps a cluster takes, where T has this norm, the measures have this many bits, and a sector so many
  /// rows.
  static int passes(int order, bool responses, double norm, double measure_bits, int largest_twice_spin, double rows);

 private:
  struct Precision {
    std::int64_t prime;
    int exact_steps;
    int first_wide;
    std::size_t blocks_per_flush;
  };

  std::vector<Int128> sweep_all(std::span<const std::int64_t> weights, const Precision& precision, const Poll& poll);
  void load_matrix(const Sector& sector, std::span<const std::int64_t> weights, std::int64_t prime, Sweep& sweep);
  void load_columns(const Sector& sector, std::int64_t prime, const Sweep& sweep);
  [[nodiscard]] int powers_per_row() const { return responses_ ? order_ + 1 : 2; }
  void flush(int first_wide, Int128* totals);

  const PrimePack& primes_;
  int order_;
  Wanted wanted_;
  bool responses_;
  const GraphKernel& kernel_;
  Graph cluster_;
  bool paired_ = false;
  std::vector<Sector> sectors_;
  /// For each site, the least common multiple of its measures.
  Few<std::int64_t> common_measures_;
  double measure_bits_ = 0;
  Residues normalisation_;

  Distances distances_;
  std::vector<std::uint32_t> offsets_;
  std::vector<std::int64_t> weights_;
  std::vector<std::int64_t> diagonal_;
  std::vector<std::int64_t> measure_;
  std::array<Lanes<std::int64_t>, max_cluster_sites + 1> column_weights_{};
  std::array<Lanes<std::int64_t>, max_cluster_sites> column_spins_{};
  support::HugeVector<Lanes<std::uint64_t>> low_powers_;
  support::HugeVector<Lanes<double>> rough_powers_;
  std::vector<Lanes<std::uint64_t>> low_sums_;
  std::vector<Lanes<double>> rough_sums_;
};

}  // namespace htseries::engine::graphs
