#pragma once

#include "engine/compressed/product_space.hpp"
#include "engine/tasks.hpp"

// The two passes that make H times the automaton minimal. Both are closures by row reduction, and both work on what is
// new only, since the automaton's states are known to be independent.

namespace htseries::engine::compressed {

/// The products that occur in the next power of H, beyond the automaton's states.
struct Candidates {
  /// For each sector, in the free products.
  std::vector<algebra::GrowingBasis> bases;

  /// The rows from which they were found, in those of their sectors.
  std::vector<Matrix> starts;

  /// For each arrow, what the candidates of its head hold: the automaton's states of the tail, then its candidates.
  std::vector<Matrix> weights;
};

/// A reduced row of the product space.
struct StartRow {
  int sector;
  Matrix row;
};

/// The closure of some rows under the arrows.
Candidates find_candidates(const ProductSpace& space, const std::vector<StartRow>& starts, const MatrixAlgebra& modulus,
                           const Poll& poll);

/// The candidates' parts of one parity, as operators.
struct NewStates {
  /// The candidates whose parts are independent, and become new states.
  std::vector<int> chosen;

  /// Every candidate's part, in the old states and then the chosen ones.
  Matrix values;
};

/// For each sector of the automaton. It finds the span of the values that states and candidates take on all strings of
/// operators to the left: the closure of their values on the empty chain.
std::vector<NewStates> find_new_states(const Automaton& automaton, const ProductSpace& space,
                                       const Candidates& candidates, const MatrixAlgebra& modulus, const Poll& poll);

/// The product space's sector for one of the automaton's, and likewise its arrow.
int ungraded_sector(int sector);
int ungraded_arrow(const SectorGraph& graded, const SectorGraph& ungraded, int arrow);

}  // namespace htseries::engine::compressed
