#pragma once

#include "engine/compressed/recoupling.hpp"
#include "model/model.hpp"

namespace htseries::engine::compressed {

/// H as an automaton, at one point of the couplings. Cut c lies before site c of the cell. A state is an operator on
/// the sites to the left of a cut: 1, the terms that lie there, or a part of terms across the cut.
///
/// With a source, it is H plus that operator on any one site, which is *marked*. One more state then holds the source.
struct Hamiltonian {
  static constexpr int identity = 0;
  static constexpr int terms = 1;
  static constexpr int source = 2;

  /// The state holds weight [tail letter], where tail is a state one site to the left.
  struct Step {
    int tail;
    int letter;
    Residue weight;
  };
  struct State {
    int charge = 0;
    /// The marked sites in it.
    int marks = 0;
    std::vector<Step> steps;
  };

  /// A molecule is taken as a chain of separate molecules. The terms are traceless on each site, and `of_source` is
  /// empty or has one charge.
  Hamiltonian(const SpinModel& model, const std::vector<Residue>& couplings, const SiteOperator& of_source,
              Recoupling& constants);

  /// Indexed by cut and state.
  std::vector<std::vector<State>> states;
  bool has_source;
  bool vanishes;
  int largest_charge = 0;
};

/// Then a prime must be 1 modulo 4, so that -1 has a root.
bool has_imaginary_terms(const SpinModel& model);

/// A site's place along the chain, and the reverse.
inline int position_of(const model::Site& site, int sites) { return site.cell[0] * sites + site.index; }
inline model::Site site_at(int position, int sites) {
  const int index = (position % sites + sites) % sites;
  return {index, {(position - index) / sites, 0, 0}};
}

/// The most places between two sites of a term.
int range_of(const SpinModel& model);

}  // namespace htseries::engine::compressed
