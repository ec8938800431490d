#include "engine/compressed/fixed_point.hpp"

#include <algorithm>

#include "engine/compressed/double_series.hpp"

namespace htseries::engine::compressed {

FixedPoint::FixedPoint(const Automaton& automaton, int order, const Field& field, const MatrixAlgebra& modulus,
                       Recoupling& constants)
    : automaton_(automaton),
      modulus_(modulus),
      orders_{order, field.order},
      column_levels_(std::min(order / 2, automaton.top_level())),
      transfer_(automaton, column_levels_, field, modulus, constants),
      factors_(automaton.graph.cuts(),
               Factor(field.order / 2 + 1, Matrix(automaton.top_level() + 1, column_levels_ + 1))) {
  for (int level = 0; level <= automaton.top_level(); ++level) {
    for (int start = level; start >= 0; --start) {
      for (std::size_t slice = 0; slice < automaton.slices[start].size(); ++slice)
        blocks_.push_back({level, start, slice});
    }
  }
  for (int cut = 0; cut < automaton.graph.cuts(); ++cut) {
    const int scalars = automaton.graph.index(cut, 0);
    transfer_.environments()[transfer_.find(0, 0, scalars, scalars)].traces[0][0] = 1;
  }
}

StateRanges FixedPoint::rows_of(const RowBlock& block) const {
  const auto& slices = automaton_.slices[block.start];
  StateRanges rows{{}, slices[block.slice]};
  for (int sector = 0; sector < automaton_.graph.sectors(); ++sector) {
    int first = automaton_.level_start(block.level + 1, sector) - automaton_.level_size(block.start, sector);
    for (std::size_t earlier = 0; earlier < block.slice; ++earlier) first += slices[earlier][sector];
    rows.first.push_back(first);
  }
  return rows;
}

void FixedPoint::advance(const Poll& poll) {
  const RowBlock& block = blocks_[solved_];
  const StateRanges rows = rows_of(block);
  if (block.start == 0) {
    solve_powers(block, rows, poll);
  } else {
    for (int cut = 0; cut < automaton_.graph.cuts(); ++cut) {
      const auto counts = std::span(rows.count).subspan(automaton_.graph.index(cut, 0), automaton_.graph.group_size());
      if (std::all_of(counts.begin(), counts.end(), [](int count) { return count == 0; })) continue;
      poll();
      transfer_.step(cut, rows, /*own_rows=*/false);
      finish_rows(cut, block, rows);
    }
  }
  ++solved_;
}

// The row of a power of H depends on itself, through earlier columns. So it is stepped until it stays as it is. Its
// entries with the other powers of H are the coefficients of g.
void FixedPoint::solve_powers(const RowBlock& block, const StateRanges& rows, const Poll& poll) {
  const auto snapshot = [&] {
    std::vector<Matrix> copies;
    for (const Environment& e : transfer_.environments()) {
      if (rows.count[e.rows] > 0) copies.emplace_back(e.traces.row_range(rows.first[e.rows], 1));
    }
    return copies;
  };
  for (std::vector<Matrix> before; before != snapshot();) {
    before = snapshot();
    for (int cut = 0; cut < automaton_.graph.cuts(); ++cut) {
      poll();
      transfer_.step(cut, rows, /*own_rows=*/true);
      const int scalars = automaton_.graph.index(cut, 0);
      for (int k = 0; k <= orders_.field; k += 2) {
        const Entry* row = transfer_.environments()[transfer_.find(k, 0, scalars, scalars)].traces[rows.first[scalars]];
        Matrix& factor = factors_[cut][k / 2];
        for (int level = 0; level <= std::min(block.level, column_levels_); ++level) {
          factor[block.level][level] = row[automaton_.power_state(level, cut)];
          if (block.level <= column_levels_) factor[level][block.level] = factor[block.level][level];
        }
      }
      finish_rows(cut, block, rows);
    }
  }
}

// The square on the diagonal needs the block's columns in the earlier rows. Powers of the field of unequal parity, and
// other charges and sectors, do not meet in the division.
void FixedPoint::finish_rows(int cut, const RowBlock& block, const StateRanges& rows) {
  const auto& indices = transfer_.at_cut(cut);
  const auto divide = [&](bool own_columns) {
    modulus_.share(static_cast<int>(indices.size()), automaton_.entries(), [&](int i) {
      auto& all = transfer_.environments();
      if (all[indices[i]].lower >= 0 || rows.count[all[indices[i]].rows] == 0) return;
      for (int index = indices[i]; index >= 0; index = all[index].higher)
        divide_by_factor(all[index], factors_[cut], block, rows, own_columns);
    });
  };
  divide(/*own_columns=*/false);
  if (block.level > column_levels_) return;
  transfer_.reflect(cut, rows);
  divide(/*own_columns=*/true);
}

// Division of power series in h, x and y: each entry loses g's multiples of the entries earlier in its two chains.
void FixedPoint::divide_by_factor(Environment& target, const Factor& factor, const RowBlock& block,
                                  const StateRanges& rows, bool own_columns) {
  struct Earlier {
    const Entry* factors;
    const Entry* row;
  };
  std::vector<Earlier> earlier;
  std::vector<algebra::ScaledRow> terms;
  const auto start_of = [&](int level) { return automaton_.level_start(level, target.columns); };
  const int begin = own_columns ? rows.first[target.columns] : 0;
  const int end = transfer_.columns_among(rows.known(target.columns, own_columns), target.columns);
  const int top = std::min(block.level, column_levels_);
  for (int r = rows.first[target.rows]; r < rows.known(target.rows, true) && begin < end; ++r) {
    const int from_end = automaton_.level_start(block.level + 1, target.rows) - r;
    earlier.clear();
    const Environment* source = &target;
    for (std::size_t k = 0; source != nullptr; ++k) {
      for (int a = 0; a <= block.level - block.start; ++a) {
        const int row = automaton_.level_start(block.level - a + 1, target.rows) - from_end;
        earlier.push_back({factor[k][a], source->traces[row]});
      }
      source = source->lower < 0 ? nullptr : &transfer_.environments()[source->lower];
    }
    // Once a level of columns is final, it is taken away from the later ones. earlier[0] is the row itself.
    for (int level = 0; level <= top; ++level) {
      for (int b = own_columns ? top - level : 0; level + b <= top; ++b) {
        const int shift = start_of(level + b + 1) - start_of(level + 1);
        const int first = std::max(begin, start_of(level) + shift);
        const int count = std::min(end, start_of(level + b + 1)) - first;
        terms.clear();
        for (std::size_t i = b == 0 ? 1 : 0; count > 0 && i < earlier.size(); ++i) {
          if (earlier[i].factors[b] != 0) terms.push_back({earlier[i].factors[b], earlier[i].row + first - shift});
        }
        if (!terms.empty()) modulus_.combine(target.traces[r] + first, count, Update::subtract, terms);
      }
    }
  }
}

FixedPoint::Factor FixedPoint::multiplied(const Factor& a, const Factor& b) const {
  Factor result(a.size(), Matrix(a[0].rows(), a[0].columns()));
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t l = 0; k + l < a.size(); ++l) add_series_product(result[k + l], a[k], b[l], modulus_);
  }
  return result;
}

limit::PowerTable<Residue> FixedPoint::cumulants() const {
  Factor cell = factors_[0];
  for (std::size_t cut = 1; cut < factors_.size(); ++cut) cell = multiplied(cell, factors_[cut]);
  std::vector<Residue> factorials{1};
  for (int i = 1; i <= std::max(orders_.beta, orders_.field); ++i)
    factorials.push_back(modulus_.multiply(factorials.back(), i));
  limit::PowerTable<Residue> moments(orders_, 0);
  moments.for_each_power([&](int n, int k) {
    const int first = std::max(0, n - column_levels_);
    for (int a = first; a <= std::min(n, automaton_.top_level()); ++a) {
      const Residue moment =
          modulus_.multiply(modulus_.residue(cell[k / 2][a][n - a]), factorials[a], factorials[n - a], factorials[k]);
      if (a == first) moments(n, k) = moment;
      require(moment == moments(n, k), "tr(H^a H^b) depends on a + b alone");
    }
  });
  return cumulants_of(moments, modulus_);
}

double FixedPoint::bytes() const {
  double sum = 0;
  for (const Matrix& weights : automaton_.weights) sum += 1.6 * weights.bytes();
  for (const Environment& environment : transfer_.environments()) sum += environment.traces.bytes();
  return sum;
}

void FixedPoint::save(WordWriter& out) const {
  out.put(solved_);
  for (const Environment& environment : transfer_.environments()) environment.traces.save(out);
  for (const Factor& factor : factors_) {
    for (const Matrix& matrix : factor) matrix.save(out);
  }
}

void FixedPoint::load(WordReader& in) {
  solved_ = in.get();
  for (Environment& environment : transfer_.environments()) environment.traces = Matrix::load(in);
  for (Factor& factor : factors_) {
    for (Matrix& matrix : factor) matrix = Matrix::load(in);
  }
}

}  // namespace htseries::engine::compressed
