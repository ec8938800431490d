#pragma once

#include "algebra/modulus.hpp"
#include "engine/hypergraphs/cluster_matrix.hpp"
#include "engine/hypergraphs/scheme.hpp"

namespace htseries::engine::hypergraphs {

/// The traces of a cluster that a scheme needs, for each power m of its matrix A, modulo a prime. With Z = 2 S^z:
///
/// - tr A^m, over the states of each |sum of Z| if that is conserved, and else over all;
/// - tr Z_i Z_j A^m, for equal times;
/// - the sum of tr Z_i A^a Z_j A^b over a + b = m, for the response; with the sum of Z on both sides for chi.
///
/// All come from the powers of A on one state of each two that time reversal exchanges.
class ClusterTraces {
 public:
  /// By the trace, and then by m.
  using Table = std::vector<std::vector<algebra::Residue>>;

  ClusterTraces(const ClusterMatrix& matrix, const Scheme& scheme, Meter& meter);

  /// The plain traces come first.
  [[nodiscard]] int plain_traces() const { return plain_traces_; }
  /// Of two sites with a <= b; for chi, both are 0.
  [[nodiscard]] int index(Channel::Kind kind, int a, int b) const {
    return (kind == Channel::Kind::response ? first_response_ : plain_traces_) + b * (b + 1) / 2 + a;
  }
  [[nodiscard]] int count() const { return count_; }

  /// No prime may be larger, and each is 1 modulo 4.
  [[nodiscard]] std::uint32_t largest_prime() const;
  /// A bound on the traces' coefficients in the couplings.
  [[nodiscard]] double most_bits() const;

  /// The work of one call of at(), as a Meter counts it: in the sweeps, and besides them.
  [[nodiscard]] std::pair<double, double> nanoseconds() const;

  void set_prime(const algebra::Modulus& modulus);
  /// At these values of the matrix's couplings.
  Table at(const std::vector<algebra::Residue>& point);

 private:
  [[nodiscard]] double centred(algebra::Residue residue) const;
  [[nodiscard]] int twice_total(int state) const { return twice_totals_[state]; }
  /// Whether it stands for itself and its reverse.
  [[nodiscard]] bool is_column(int state) const {
    return twice_total(state) > 0 || (twice_total(state) == 0 && 2 * state < matrix_.states);
  }
  [[nodiscard]] double block_nanoseconds(const ClusterMatrix::Sector& sector) const;
  void add_sector(const ClusterMatrix::Sector& sector);
  void raise(const ClusterMatrix::Sector& sector, std::span<const std::size_t> columns,
             const std::vector<double>& values, std::vector<Lanes>& powers) const;
  void add_column(int state, const Lanes* own_row, std::size_t stride, int lane);

  const ClusterMatrix& matrix_;
  const Scheme& scheme_;
  Meter& meter_;
  int sites_;
  bool equal_time_ = false;
  bool response_ = false;
  /// The operators on each side of a response: the sites, or their sum.
  int groups_ = 1;
  int steps_;
  int plain_traces_ = 1;
  int first_response_;
  int count_;
  std::vector<int> twice_totals_;

  algebra::Modulus modulus_{2};
  /// For each value and coupling: the entry, and its conjugate.
  std::vector<std::array<algebra::Residue, 2>> forms_;
  std::vector<algebra::Residue> inverse_norms_;
  /// For each state and group.
  std::vector<double> weights_;

  std::array<std::vector<double>, 2> values_;
  std::array<std::vector<Lanes>, 2> powers_;
  std::vector<Lanes> overlaps_;
  /// By m and then by the trace. Each term is below 2^40, and there are fewer than 2^20.
  std::vector<std::int64_t> sums_;
};

}  // namespace htseries::engine::hypergraphs
