#include "engine/compressed/product_space.hpp"

#include <algorithm>
#include <numeric>

namespace htseries::engine::compressed {

ProductSpace::ProductSpace(const Hamiltonian& hamiltonian, const Automaton& automaton, const SectorGraph& graph,
                           const std::vector<Relations>& relations, Recoupling& constants, const MatrixAlgebra& modulus)
    : automaton_(automaton), graph_(graph), relations_(relations), modulus_(modulus), columns_(graph.sectors()) {
  weights_.resize(automaton.weights.size());
  modulus.share(automaton.graph.arrows(), automaton.entries(),
                [&](int a) { weights_[a] = modulus.packed(automaton.weights[a]); });
  for (int sector = 0; sector < graph.sectors(); ++sector) lay_out(sector, hamiltonian);
  for (int sector = 0; sector < graph.sectors(); ++sector) plan_moves(sector, hamiltonian, constants);
}

int ProductSpace::Columns::start_of(int h, int sector) const {
  for (const Part& part : parts) {
    if (part.h == h && part.sector == sector) return part.start;
  }
  return -1;
}

void ProductSpace::lay_out(int sector, const Hamiltonian& hamiltonian) {
  const auto [cut, marks, charge, no_parity] = graph_.sector(sector);
  Columns& layout = columns_[sector];
  for (int h = static_cast<int>(hamiltonian.states[cut].size()) - 1; h >= 0; --h) {
    if (h == Hamiltonian::identity) layout.states_start = layout.width;
    const Hamiltonian::State& state = hamiltonian.states[cut][h];
    const auto [first, last] = graph_.charges().partners(state.charge, charge);
    for (int j = first; j <= last && state.marks <= marks; ++j) {
      for (const int parity : {0, 1}) {
        const int factor = automaton_.graph.index(cut, j, parity, marks - state.marks);
        if (automaton_.size(factor) == 0) continue;
        layout.parts.push_back({h, factor, layout.width});
        layout.width += automaton_.size(factor);
        if (h == Hamiltonian::identity) continue;
        for (int i = automaton_.size(factor); i-- > automaton_.level_start(automaton_.top_level(), factor);) {
          layout.free.push_back({h, factor, i});
        }
      }
    }
  }
  const Relations& known = relations_[sector];
  layout.free.insert(layout.free.end(), known.free.begin(), known.free.end());
  std::vector<int> columns;
  for (const auto& [h, factor, i] : known.pivots) columns.push_back(layout.start_of(h, factor) + i);
  layout.pivots = {columns, modulus_.kernel()};
  columns.clear();
  for (const auto& [h, factor, i] : layout.free) columns.push_back(layout.start_of(h, factor) + i);
  layout.full = algebra::Selection::spreading(columns, layout.states_start, modulus_.kernel());
  for (int column = layout.states_start; column < layout.width; ++column) columns.push_back(column);
  layout.reduced = {columns, modulus_.kernel()};
}

void ProductSpace::plan_moves(int sector, const Hamiltonian& hamiltonian, Recoupling& constants) {
  const int cut = graph_.sector(sector).cut;
  const auto& outputs = graph_.arrows_from(sector);
  Columns& layout = columns_[sector];
  for (const int output : outputs) {
    auto& sums = layout.sums.emplace_back();
    for (const Part& part : columns_[graph_.arrow(output).tail].parts)
      sums.push_back({part.start, automaton_.size(part.sector), {}});
  }
  for (const Part& part : layout.parts) {
    if (part.h == Hamiltonian::identity) continue;
    for (const int arrow : automaton_.graph.arrows_from(part.sector)) {
      if (is_zero(automaton_.weights[arrow])) continue;
      bool used = false;
      const Hamiltonian::State& state = hamiltonian.states[cut][part.h];
      for (const auto& step : state.steps) {
        const Triad h_step{hamiltonian.states[graph_.cut_before(cut)][step.tail].charge, step.letter, state.charge};
        for (int output = 0; output < std::ssize(outputs); ++output) {
          const int start =
              columns_[graph_.arrow(outputs[output]).tail].start_of(step.tail, automaton_.graph.arrow(arrow).tail);
          if (start < 0) continue;
          const Residue factor = constants.product(graph_.twice_spin_before(cut), h_step, automaton_.graph.step(arrow),
                                                   graph_.step(outputs[output]));
          if (factor == 0) continue;
          std::ranges::find(layout.sums[output], start, &Sum::start)
              ->moves.emplace_back(layout.moves.size(), modulus_.entry(modulus_.multiply(factor, step.weight)));
          used = true;
        }
      }
      if (used) layout.moves.push_back({part.start, arrow});
    }
  }
}

ConstView ProductSpace::of_parity(ConstView states, int sector, int parity) const {
  const auto [cut, marks, charge, no_parity] = graph_.sector(sector);
  const int even = automaton_.size(automaton_.graph.index(cut, charge, 0, marks));
  return parity == 0 ? states.column_range(0, even) : states.column_range(even, states.columns - even);
}

Matrix ProductSpace::reduced(ConstView full, int sector) const {
  const Columns& layout = columns_[sector];
  const PackedMatrix& tail = relations_[sector].tail;
  Matrix rows = layout.reduced.of(full);
  modulus_.update_by_product(rows.view().columns_from(rows.columns() - tail.columns()), Update::subtract,
                             layout.pivots.of(full), tail);
  return rows;
}

Matrix ProductSpace::product_of(int h, ConstView row, int factor, int sector) const {
  Matrix full(1, columns_[sector].width);
  if (!row.empty()) copy(row, full.column_range(columns_[sector].start_of(h, factor), row.columns));
  return reduced(full, sector);
}

void ProductSpace::follow_arrows(ConstView rows, int sector, const std::function<void(int, View)>& take) const {
  const Columns& layout = columns_[sector];
  std::vector<Matrix> moved;
  std::vector<std::vector<bool>> is_nonzero;
  const Matrix full = layout.full.of(rows);
  for (const Move& move : layout.moves) {
    const ConstView part = full.column_range(move.start, weights_[move.arrow].rows());
    moved.push_back(modulus_.product(part, weights_[move.arrow]));
    is_nonzero.emplace_back(rows.rows);
    for (const int r : nonzero_rows(part)) is_nonzero.back()[r] = true;
  }
  const auto& arrows = graph_.arrows_from(sector);
  std::vector<algebra::ScaledRow> terms;
  for (std::size_t i = 0; i < arrows.size(); ++i) {
    const int tail = graph_.arrow(arrows[i]).tail;
    Matrix image = Matrix::unset(rows.rows, columns_[tail].width);
    for (const auto& [start, width, moves] : layout.sums[i]) {
      for (int r = 0; r < rows.rows; ++r) {
        terms.clear();
        for (const auto& [move, factor] : moves) {
          if (is_nonzero[move][r]) terms.push_back({factor, moved[move][r]});
        }
        modulus_.combine(image[r] + start, width, Update::assign, terms);
      }
    }
    image = reduced(image, tail);
    take(arrows[i], image);
  }
}

Matrix ProductSpace::on_empty_chain(ConstView rows) const {
  std::vector<int> columns;
  for (int k = 0; k <= automaton_.top_level(); ++k) {
    columns.push_back(columns_[0].start_of(Hamiltonian::terms, 0) + automaton_.power_state(k, 0));
  }
  return modulus_.select_columns(columns_[0].full.of(rows), columns);
}

// N (h A) = (N h) A + h (N A), and N turns the terms of H into 1.
Matrix ProductSpace::lowered(ConstView rows, int sector) const {
  const Columns& layout = columns_[sector];
  const Matrix full = layout.full.of(rows);
  Matrix result(rows.rows, layout.width);
  for (const Part& part : layout.parts) {
    if (part.h == Hamiltonian::identity) continue;
    const ConstView factors = full.column_range(part.start, automaton_.size(part.sector));
    copy(automaton_.lowered(factors, part.sector), result.column_range(part.start, factors.columns));
    if (part.h != Hamiltonian::terms) continue;
    copy(factors, result.column_range(layout.start_of(Hamiltonian::identity, part.sector), factors.columns));
  }
  return reduced(result, sector);
}

Relations ProductSpace::with_relations(int sector, const algebra::GrowingBasis& basis,
                                       const std::array<Matrix, 2>& values) const {
  const Columns& layout = columns_[sector];
  const Relations& known = relations_[sector];
  const int products = basis.columns();
  const std::array<int, 2> starts{products, products + values[0].columns()};
  const int width = starts[1] + values[1].columns();
  Matrix added = Matrix::unset(basis.rank(), width);
  modulus_.copy(basis.rows(algebra::other_columns({}, basis.rank())), added);
  for (const int parity : {0, 1})
    modulus_.update_by_multiple(added.view().columns_from(starts[parity]), Update::assign, modulus_.negate(1),
                                values[parity]);
  basis.clear_later_pivots(added);

  Relations result{known.pivots, {}, {}};
  for (const int pivot : basis.pivots()) result.pivots.push_back(layout.free[pivot]);
  const std::vector<int> kept = algebra::other_columns(basis.pivots(), width);
  for (int i = 0; i < products - basis.rank(); ++i) result.free.push_back(layout.free[kept[i]]);
  const int old = known.tail.rows();
  Matrix tail = Matrix::unset(old + basis.rank(), static_cast<int>(kept.size()));
  modulus_.copy(algebra::Selection(kept, modulus_.kernel()), added, tail.row_range(old, basis.rank()));
  added = {};

  // The old rows, in the new columns and less their part in the new pivots. They have no top product and no new state.
  std::vector<int> old_columns(width, algebra::Selection::none);
  const auto free = static_cast<int>(known.free.size());
  const int even = of_parity({nullptr, 0, state_count(sector), 0}, sector, 0).columns;
  std::iota(old_columns.begin() + products - free, old_columns.begin() + products + even, 0);
  std::iota(old_columns.begin() + starts[1], old_columns.begin() + starts[1] + state_count(sector) - even, free + even);
  const auto among_old = [&](std::vector<int> columns) {
    for (int& column : columns) column = old_columns[column];
    return algebra::Selection(columns, modulus_.kernel());
  };
  if (old > 0) {
    const Matrix earlier = modulus_.unpacked(known.tail);
    modulus_.copy(among_old(kept), earlier, tail);
    modulus_.update_by_product(tail.row_range(0, old), Update::subtract, among_old(basis.pivots()).of(earlier),
                               tail.row_range(old, basis.rank()));
  }
  result.tail = modulus_.packed(tail);
  return result;
}

}  // namespace htseries::engine::compressed
