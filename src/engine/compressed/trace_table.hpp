#pragma once

#include "engine/compressed/automaton.hpp"

namespace htseries::engine::compressed {

/// Numbers for the pairs [A B]^charge of two states at one cut, of which B has no mark. From the left, they are the
/// pairs' traces. From the right, they are the traces of all that follows the pairs in the two powers of H.
class TraceTable {
 public:
  /// Of A and B.
  enum class Parities { equal, mixed, any };

  struct Kind {
    /// Of A.
    int marks;
    int charge;
    Parities parities;
  };

  /// The states B of one sector, as columns from `start` on.
  struct Block {
    int sector;
    int start;
    int width;
  };

  /// The states A of one sector, as rows.
  struct Band {
    int sector;
    std::vector<Block> blocks;
    Matrix entries;

    /// The block must exist.
    View block(int columns);
  };

  /// All zero.
  TraceTable(const Automaton& automaton, int cut, const Kind& kind);

  [[nodiscard]] int cut() const { return cut_; }
  [[nodiscard]] const Kind& kind() const { return kind_; }
  std::vector<Band>& bands() { return bands_; }
  [[nodiscard]] const std::vector<Band>& bands() const { return bands_; }
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] double bytes() const;

  void update(Update update, const TraceTable& other, const MatrixAlgebra& modulus);

  /// A table from the right, times a series in x and y.
  [[nodiscard]] TraceTable times(const Matrix& series, const MatrixAlgebra& modulus) const;

  /// Joins this table from the right with one from the left, which may have more blocks. Gives the coefficients of
  /// x^a y^b in the trace of the whole chain, for each (a, b) of `powers`.
  [[nodiscard]] std::vector<Residue> joined(const TraceTable& left, const std::vector<std::pair<int, int>>& powers,
                                            const MatrixAlgebra& modulus) const;

  void save(WordWriter& out) const;
  static TraceTable load(const Automaton& automaton, WordReader& in);

 private:
  /// The state that is so many levels further along the chain of the state `index`, of this level.
  [[nodiscard]] int raised(int index, int level, int steps, int sector) const {
    return index + automaton_->level_start(level + steps + 1, sector) - automaton_->level_start(level + 1, sector);
  }

  const Automaton* automaton_;
  int cut_;
  Kind kind_;
  /// One for each sector of the group.
  std::vector<Band> bands_;
};

}  // namespace htseries::engine::compressed
