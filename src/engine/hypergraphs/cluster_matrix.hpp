#pragma once

#include "engine/hypergraphs/hypergraph.hpp"
#include "engine/hypergraphs/sweeps.hpp"

// Matrices in the basis of model::SpinMatrix. A state's number has a digit for each site, the first lowest, which says
// how often its spin is lowered.
namespace htseries::engine::hypergraphs {

/// The squared norm of a state of one spin, over that of the one before.
constexpr int norm_ratio(int twice_spin, int lowered) { return lowered * (twice_spin - lowered + 1); }

/// Each kind of link as a sparse matrix, made when it is first needed.
class LinkMatrices {
 public:
  struct Entry {
    int column;
    /// By coupling.
    std::map<int, model::ComplexRational> parts;
    /// The sum of their sizes, in a normalised basis.
    double size;
  };
  struct Matrix {
    std::vector<std::vector<Entry>> rows;
    Integer denominator = 1;
  };

  explicit LinkMatrices(const Links& links) : links_(links) {}

  [[nodiscard]] const Links& links() const { return links_; }
  const Matrix& operator()(int kind);

 private:
  const Links& links_;
  std::map<int, Matrix> known_;
};

/// A cluster's H times `denominator`, in the sectors of states that it joins.
struct ClusterMatrix {
  ClusterMatrix(const Hypergraph& cluster, LinkMatrices& matrices);

  struct Sector {
    std::vector<int> states;
    SparseRows rows;
  };

  /// Twice the S^z of a site in a state.
  [[nodiscard]] int twice_z(int state, int site) const { return twice_spins[site] - 2 * digit(state, site); }
  [[nodiscard]] int digit(int state, int site) const { return state / strides[site] % (twice_spins[site] + 1); }

  std::vector<int> twice_spins;
  std::vector<int> strides;
  int states = 1;
  /// Those that occur, but at least one.
  std::vector<int> couplings;
  Integer denominator = 1;
  /// The values that the rows name. Each has a real and an imaginary part for each coupling.
  std::vector<std::vector<Integer>> values;
  bool is_real = true;
  std::vector<Sector> sectors;
  std::size_t longest_row = 1;
  /// A bound on the matrix's norm, where no coupling's size is above 1.
  double log2_norm = 0;
};

}  // namespace htseries::engine::hypergraphs
