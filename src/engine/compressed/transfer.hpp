#pragma once

#include "engine/compressed/automaton.hpp"
#include "model/model.hpp"

namespace htseries::engine::compressed {

/// A field along z: its powers up to `order`; or if `root` is not 1, the one field with exp(beta h / 2) = root.
struct Field {
  int order = 0;
  Residue root = 1;
};

/// The traces tr(M^k [A B]^charge) / k! of the unmarked states A of one sector and B of another, both at one cut; of
/// the component of weight zero. M is the total S^z to the left of the cut. In one field, root^M stands before A and
/// before B.
struct Environment {
  int field_power;
  int charge;
  int rows;
  int columns;
  Matrix traces;

  /// The environment with rows and columns exchanged, or -1. Its traces are these, transposed, times the factor.
  int mirror = -1;
  Residue mirror_factor = 0;

  /// The environments with two powers of the field less and more, or -1.
  int lower = -1;
  int higher = -1;
};

/// Some states of each sector.
struct StateRanges {
  std::vector<int> first;
  std::vector<int> count;

  /// The number of states before these, or up to their end.
  [[nodiscard]] int known(int sector, bool with_own) const { return first[sector] + (with_own ? count[sector] : 0); }
};

/// The step that takes the traces at one cut to those at the next.
class Transfer {
 public:
  /// Makes the environments that ln Z needs in this field, with the columns of the levels up to
  /// `column_levels`, all zero.
  Transfer(const Automaton& automaton, int column_levels, const Field& field, const MatrixAlgebra& modulus,
           Recoupling& constants);

  std::vector<Environment>& environments() { return environments_; }
  [[nodiscard]] const std::vector<Environment>& environments() const { return environments_; }

  /// For each arrow without a mark.
  [[nodiscard]] const std::vector<PackedMatrix>& transposed_weights() const { return transposed_weights_; }

  /// Indices into environments(), by rising power of the field.
  [[nodiscard]] const std::vector<int>& at_cut(int cut) const { return cuts_[cut]; }

  /// The index of an environment, or -1.
  [[nodiscard]] int find(int field_power, int charge, int rows, int columns) const;

  /// Sets these rows of the environments at `cut` from the cut before, up to the columns of the same states. Only the
  /// earlier states are read there, and with `own_rows` these too.
  void step(int cut, const StateRanges& rows, bool own_rows);

  /// Fills the columns of these states in the earlier rows, from their rows.
  void reflect(int cut, const StateRanges& rows);

  /// How many of the first `states` of a sector have a column.
  [[nodiscard]] int columns_among(int states, int sector) const {
    return std::min(states, automaton_.level_start(column_levels_ + 1, sector));
  }

 private:
  /// An environment's share in another, by way of one arrow for its rows and one for its columns.
  struct Share {
    int source;
    int row_arrow;
    Entry factor;
  };

  /// Of the environments with this power of the field.
  [[nodiscard]] std::vector<int> charges_with(int field_power) const;
  [[nodiscard]] bool is_needless(int field_power, int charge, int rows, int columns) const;
  void add_environments(int cut);
  void add_shares(int cut, Recoupling& constants);
  void step_columns(int sector, const StateRanges& rows, const std::vector<Matrix>& halves,
                    const std::vector<int>& places, bool own_rows);

  const Automaton& automaton_;
  const MatrixAlgebra& modulus_;
  int column_levels_;
  Field field_;
  std::vector<Environment> environments_;
  /// For each sector, the environments that have it as their rows, by the place of their columns within the cut.
  std::vector<std::vector<std::vector<int>>> indices_;
  std::vector<std::vector<int>> cuts_;
  std::vector<std::vector<int>> with_columns_;
  std::vector<PackedMatrix> transposed_weights_;

  /// For each environment, and each arrow from the sector of its columns.
  std::vector<std::vector<std::vector<Share>>> shares_;
};

}  // namespace htseries::engine::compressed
