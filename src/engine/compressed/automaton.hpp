#pragma once

#include "algebra/matrix_algebra.hpp"
#include "engine/compressed/recoupling.hpp"

namespace htseries::engine::compressed {

using algebra::ConstView;
using algebra::Entry;
using algebra::Matrix;
using algebra::MatrixAlgebra;
using algebra::PackedMatrix;
using algebra::Update;
using algebra::View;

/// The sectors into which states fall, and the arrows between them. A sector is a cut, the number of marked sites to
/// its left, a charge and, if graded, the parity under time reversal. An arrow leads from its head to a tail one site
/// to the left, and carries one of that site's letters. It marks the site if its tail has fewer marks.
class SectorGraph {
 public:
  struct Sector {
    int cut;
    int marks;
    int charge;
    int parity;
  };
  struct Arrow {
    int head;
    int tail;
    int letter;
  };

  SectorGraph(std::vector<int> twice_spins, const Charges& charges, int most_marks, bool graded);

  [[nodiscard]] int cuts() const { return static_cast<int>(twice_spins_.size()); }
  [[nodiscard]] const Charges& charges() const { return charges_; }
  [[nodiscard]] int most_marks() const { return most_marks_; }
  [[nodiscard]] int sectors() const { return static_cast<int>(sectors_.size()); }
  /// The sectors of one cut and number of marks. They follow each other, from the even one of charge 0.
  [[nodiscard]] int group_size() const { return charges_.count() * parities_; }
  [[nodiscard]] int index(int cut, int charge, int parity = 0, int marks = 0) const {
    return (cut * (most_marks_ + 1) + marks) * group_size() + charges_.number_of(charge) * parities_ + parity;
  }
  [[nodiscard]] const Sector& sector(int index) const { return sectors_[index]; }
  [[nodiscard]] int cut_before(int cut) const { return (cut + cuts() - 1) % cuts(); }

  /// Of the site just left of the cut.
  [[nodiscard]] int twice_spin_before(int cut) const { return twice_spins_[cut_before(cut)]; }

  [[nodiscard]] int arrows() const { return static_cast<int>(arrows_.size()); }
  [[nodiscard]] const Arrow& arrow(int index) const { return arrows_[index]; }
  [[nodiscard]] const std::vector<int>& arrows_from(int head) const { return from_[head]; }
  [[nodiscard]] const std::vector<int>& arrows_to(int tail) const { return to_[tail]; }

  /// (charge of the tail, letter, charge of the head).
  [[nodiscard]] Triad step(int index) const {
    return {sector(arrows_[index].tail).charge, arrows_[index].letter, sector(arrows_[index].head).charge};
  }

 private:
  std::vector<int> twice_spins_;
  Charges charges_;
  int most_marks_;
  int parities_;
  std::vector<Sector> sectors_;
  std::vector<Arrow> arrows_;
  std::vector<std::vector<int>> from_;
  std::vector<std::vector<int>> to_;
};

/// The minimal automaton that H^0 to H^m share. A state is a multiplet of operators to the left of a cut, and state i
/// of an arrow's head holds weights[arrow][i][l] [A_l letter] for each state l of its tail.
///
/// Level k is the states that H^k needs beyond the lower powers. Adding a constant c to H turns states into states, by
/// exp(c N) for some N that commutes with the weights. The basis is one of Jordan chains of N: a chain that starts at
/// level t has one state at each level from t on, the coefficients of one power series in x within exp(x H).
///
/// A level lists the chains that start there and then the lower level's chains, so N maps its end onto the level
/// below. The chains of one start are sorted into slices that need only earlier ones. So the weights are strictly
/// lower triangular, but for the chain of the powers of H itself, which ends every level of charge 0, and that
/// of their first order in a source.
struct Automaton {
  /// The number of chains in each sector.
  using Slice = std::vector<int>;

  /// Level 0: the identity at each cut. The graph is graded.
  explicit Automaton(SectorGraph sectors);

  [[nodiscard]] int top_level() const { return static_cast<int>(slices.size()) - 1; }
  [[nodiscard]] int level_start(int level, int sector) const { return starts_[level][sector]; }
  [[nodiscard]] int level_size(int level, int sector) const {
    return starts_[level + 1][sector] - starts_[level][sector];
  }
  [[nodiscard]] int size(int sector) const { return starts_.back()[sector]; }

  /// Of all weights.
  [[nodiscard]] double entries() const;

  /// The state of this level in the chain of the powers of H, within the even sector of charge 0.
  [[nodiscard]] int power_state(int level, int cut) const { return level_start(level + 1, graph.index(cut, 0)) - 1; }

  /// Counts a new level with these new chains. The weights are the caller's to extend.
  void add_level(std::vector<Slice> new_chains);

  /// Rows of coordinates, with N applied.
  [[nodiscard]] Matrix lowered(ConstView rows, int sector) const;

  /// The reverse of lowered, for the part of the rows below the top level.
  [[nodiscard]] Matrix raised(ConstView rows, int sector) const;

  void save(WordWriter& out) const;
  void load(WordReader& in);

  SectorGraph graph;
  std::vector<Matrix> weights;

  /// Indexed by the level at which the chains start.
  std::vector<std::vector<Slice>> slices;

 private:
  std::vector<std::vector<int>> starts_;
};

}  // namespace htseries::engine::compressed
