#pragma once

#include "engine/compressed/transfer.hpp"
#include "engine/tasks.hpp"
#include "limit/power_table.hpp"

namespace htseries::engine::compressed {

/// The traces of an infinitely long chain, without walking along it.
///
/// By its chains of states, the automaton is exp(x H) up to x^m. One site multiplies the traces of exp(x H) exp(y H)
/// exp(h M) by a power series g(x, y, h), and far from the end the traces divided by Z no longer change: E g = T(E),
/// with T the transfer step. Since the weights are triangular, this is solved row by row; and since E is symmetric,
/// only up to its diagonal. The product of the g over a cell is the cell's factor in Z.
class FixedPoint {
 public:
  FixedPoint(const Automaton& automaton, int order, const Field& field, const MatrixAlgebra& modulus,
             Recoupling& constants);

  [[nodiscard]] bool done() const { return solved_ == blocks_.size(); }
  [[nodiscard]] std::size_t solved() const { return solved_; }

  /// Of the traces, and of the weights with their packed copy.
  [[nodiscard]] double bytes() const;

  /// Solves the rows of one slice. If `poll` throws, the same call may be made again.
  void advance(const Poll& poll);

  /// The cumulants of one cell. Checks that the cell's factor depends on x + y alone.
  [[nodiscard]] limit::PowerTable<Residue> cumulants() const;

  /// Without a field: E between two sectors of equal parity; and g of the site before a cut, as the coefficients of
  /// x^row y^column.
  [[nodiscard]] const Matrix& traces(int rows, int columns) const {
    return transfer_.environments().at(transfer_.find(0, 0, rows, columns)).traces;
  }
  [[nodiscard]] const Matrix& factor(int cut) const { return factors_[cut][0]; }
  [[nodiscard]] const std::vector<PackedMatrix>& transposed_weights() const { return transfer_.transposed_weights(); }

  void save(WordWriter& out) const;
  void load(WordReader& in);

 private:
  /// Slice `slice` of the chains that start at level `start`, at level `level`.
  struct RowBlock {
    int level;
    int start;
    std::size_t slice;
  };

  /// For each even power of the field, the coefficients of x^row y^column.
  using Factor = std::vector<Matrix>;

  [[nodiscard]] StateRanges rows_of(const RowBlock& block) const;
  void solve_powers(const RowBlock& block, const StateRanges& rows, const Poll& poll);
  void finish_rows(int cut, const RowBlock& block, const StateRanges& rows);
  /// In the columns before the block's own, or else in those.
  void divide_by_factor(Environment& target, const Factor& factor, const RowBlock& block, const StateRanges& rows,
                        bool own_columns);
  [[nodiscard]] Factor multiplied(const Factor& a, const Factor& b) const;

  const Automaton& automaton_;
  const MatrixAlgebra& modulus_;
  Orders orders_;
  int column_levels_;
  Transfer transfer_;
  std::vector<RowBlock> blocks_;
  std::size_t solved_ = 0;

  /// g of the site before each cut.
  std::vector<Factor> factors_;
};

}  // namespace htseries::engine::compressed
