#pragma once

#include "engine/compressed/product_space.hpp"
#include "engine/units.hpp"

namespace htseries::engine::compressed {

/// Builds the automaton of H^0 to H^levels, one power after the other.
class Powers {
 public:
  Powers(const Model& model, const std::vector<Residue>& couplings, int levels, const MatrixAlgebra& field,
         Recoupling& constants);

  [[nodiscard]] bool done() const { return automaton_.top_level() == levels_; }
  [[nodiscard]] const Automaton& automaton() const { return automaton_; }

  /// Adds a level. Nothing has changed if `poll` throws.
  void grow(const Poll& poll);

  void save(WordWriter& out) const;
  void load(WordReader& in);

 private:
  const MatrixAlgebra& field_;
  Recoupling& constants_;
  Hamiltonian hamiltonian_;
  int levels_;
  Automaton automaton_;
  Quiver products_;
  std::vector<Relations> relations_;

  /// H^m / m! at cut 0, in the automaton's states.
  Matrix power_ = Matrix::identity(1);
};

}  // namespace htseries::engine::compressed
