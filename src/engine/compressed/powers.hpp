#pragma once

#include "engine/compressed/minimise.hpp"

namespace htseries::engine::compressed {

/// Builds the automaton of H^0 to H^levels, one power after the other. If H has a source, it also holds their first
/// order in that.
class Powers {
 public:
  /// H^m / m! or its first order, at cut 0.
  struct Top {
    int sector;
    /// In the automaton's states.
    Matrix row;
  };

  Powers(const SpinModel& model, Hamiltonian hamiltonian, const Charges& charges, int levels,
         const MatrixAlgebra& modulus, Recoupling& constants);

  [[nodiscard]] bool done() const { return automaton_.top_level() == levels_; }
  [[nodiscard]] const Automaton& automaton() const { return automaton_; }

  [[nodiscard]] const Top& top(int marks) const { return tops_.at(marks); }
  [[nodiscard]] double peak_bytes() const { return peak_bytes_; }

  /// Adds a level. Nothing has changed if `poll` throws.
  void grow(const Poll& poll);

  void save(WordWriter& out) const;
  void load(WordReader& in);

 private:
  /// The next tops, as products.
  [[nodiscard]] std::vector<StartRow> next_tops(const ProductSpace& space) const;

  const MatrixAlgebra& modulus_;
  Recoupling& constants_;
  Hamiltonian hamiltonian_;
  int levels_;
  Automaton automaton_;
  SectorGraph products_;
  std::vector<Relations> relations_;
  std::vector<Top> tops_{{0, Matrix::identity(1)}};
  double peak_bytes_ = 0;
};

}  // namespace htseries::engine::compressed
