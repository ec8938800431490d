#include "engine/compressed/transfer.hpp"

namespace htseries::engine::compressed {

Transfer::Transfer(const Automaton& automaton, int column_levels, const Field& field, const MatrixAlgebra& modulus,
                   Recoupling& constants)
    : automaton_(automaton),
      modulus_(modulus),
      column_levels_(column_levels),
      field_(field),
      indices_(automaton.graph.sectors()),
      cuts_(automaton.graph.cuts()),
      with_columns_(automaton.graph.sectors()) {
  const SectorGraph& graph = automaton.graph;
  transposed_weights_.resize(graph.arrows());
  modulus.share(graph.arrows(), automaton.entries(), [&](int a) {
    if (graph.sector(graph.arrow(a).head).marks == 0)
      transposed_weights_[a] = modulus.packed(transposed(automaton.weights[a]));
  });
  for (int cut = 0; cut < graph.cuts(); ++cut) add_environments(cut);
  for (Environment& target : environments_) {
    // Time reversal turns the order of a product round, and the sign of M. In one field, the trace is cyclic.
    const auto [rows, columns] = std::pair(graph.sector(target.rows), graph.sector(target.columns));
    const Residue factor = constants.exchange_factor({columns.charge, rows.charge, target.charge});
    const bool odd = field.root == 1 && (target.field_power + rows.parity + columns.parity) % 2 == 1;
    target.mirror = find(target.field_power, target.charge, target.columns, target.rows);
    target.mirror_factor = odd ? modulus.negate(factor) : factor;
    target.lower = find(target.field_power - 2, target.charge, target.rows, target.columns);
    target.higher = find(target.field_power + 2, target.charge, target.rows, target.columns);
  }
  for (int cut = 0; cut < graph.cuts(); ++cut) add_shares(cut, constants);
}

// M^k has spins up to k, and the remaining powers must bring the spin back to zero. One field has all spins.
std::vector<int> Transfer::charges_with(int field_power) const {
  const Charges& charges = automaton_.graph.charges();
  if (!charges.are_spins()) return {0};
  const int last = field_.root == 1 ? std::min(field_power, field_.order - field_power) : 2 * charges.bound();
  std::vector<int> spins;
  for (int spin = field_power % 2; spin <= last; spin += field_.root == 1 ? 2 : 1) spins.push_back(spin);
  return spins;
}

// Traces of mixed parity vanish without a field, and at its highest power they feed nothing that is needed. For chi,
// those of equal parity with one M follow from those without. In one field, time reversal and a half turn about x keep
// the trace, and give it the sign of its spin and parities.
bool Transfer::is_needless(int field_power, int charge, int rows, int columns) const {
  const bool mixed = automaton_.graph.sector(rows).parity != automaton_.graph.sector(columns).parity;
  if (field_.root != 1) return automaton_.graph.charges().are_spins() && mixed != (charge % 2 == 1);
  return mixed ? field_power == 0 || field_power == field_.order : field_power == 1 && field_.order == 2;
}

void Transfer::add_environments(int cut) {
  const SectorGraph& graph = automaton_.graph;
  const int start = graph.index(cut, 0);
  for (int k = 0; k <= field_.order; ++k) {
    for (const int charge : charges_with(k)) {
      for (int rows = start; rows < start + graph.group_size(); ++rows) {
        if (automaton_.size(rows) == 0) continue;
        indices_[rows].resize(graph.group_size());
        const auto [first, last] = graph.charges().partners(graph.sector(rows).charge, charge);
        for (int columns = graph.index(cut, first), i = 0; i < 2 * (last - first + 1); ++i, ++columns) {
          const int column_count = columns_among(automaton_.size(columns), columns);
          if (column_count == 0 || is_needless(k, charge, rows, columns)) continue;
          const int index = static_cast<int>(environments_.size());
          indices_[rows][columns - start].push_back(index);
          cuts_[cut].push_back(index);
          with_columns_[columns].push_back(index);
          environments_.push_back({k, charge, rows, columns, Matrix(automaton_.size(rows), column_count)});
        }
      }
    }
  }
}

int Transfer::find(int field_power, int charge, int rows, int columns) const {
  if (indices_[rows].empty()) return -1;
  for (const int index : indices_[rows][columns % automaton_.graph.group_size()]) {
    if (environments_[index].field_power == field_power && environments_[index].charge == charge) return index;
  }
  return -1;
}

void Transfer::add_shares(int cut, Recoupling& constants) {
  const SectorGraph& graph = automaton_.graph;
  const SiteAlgebra& site = constants.site(graph.twice_spin_before(cut));
  std::vector<SiteTrace> with_power;
  for (int k = 0; k <= field_.order; ++k)
    with_power.push_back(field_.root == 1 ? SiteTrace::of_field_power(site, k)
                                          : SiteTrace::in_field(site, field_.root));
  for (const int index : cuts_[cut]) {
    const Environment& target = environments_[index];
    auto& by_arrow = shares_.emplace_back();
    for (const int column_arrow : graph.arrows_from(target.columns)) {
      auto& shares = by_arrow.emplace_back();
      for (const int row_arrow : graph.arrows_from(target.rows)) {
        const int rows = graph.arrow(row_arrow).tail;
        const auto add = [&](int source, int field_power, int charge, Residue scale) {
          if (field_power > target.field_power || scale == 0) return;
          const Residue factor = constants.trace(with_power[target.field_power - field_power], graph.step(row_arrow),
                                                 graph.step(column_arrow), charge, target.charge);
          if (factor != 0) shares.push_back({source, row_arrow, modulus_.entry(modulus_.multiply(factor, scale))});
        };
        if (indices_[rows].empty()) continue;
        for (const int source : indices_[rows][graph.arrow(column_arrow).tail % graph.group_size()]) {
          const Environment& earlier = environments_[source];
          add(source, earlier.field_power, earlier.charge, 1);
          // With equal parities, time reversal leaves only the commutator's part of tr(M A B).
          if (field_.order == 2 && earlier.field_power == 0 && graph.sector(rows).charge != 0)
            add(source, 1, charges_with(1)[0], constants.commutator_factor(graph.sector(rows).charge));
        }
      }
    }
  }
}

void Transfer::reflect(int cut, const StateRanges& rows) {
  modulus_.share(static_cast<int>(cuts_[cut].size()), automaton_.entries(), [&](int i) {
    const Environment& source = environments_[cuts_[cut][i]];
    const int first = rows.first[source.rows];
    const int count = rows.count[source.rows];
    if (count == 0 || columns_among(first + count, source.rows) <= first) return;
    Matrix scaled = Matrix::unset(count, rows.first[source.columns]);
    modulus_.update_by_multiple(scaled, Update::assign, source.mirror_factor,
                                source.traces.row_range(first, count).column_range(0, scaled.columns()));
    transpose(scaled, environments_[source.mirror].traces.column_range(first, count));
  });
}

// A slice has few rows. So that each environment and each weight passes through the cache once only, the rows of all
// arrows into a sector are stacked for the first product, and those of all environments for the second.
void Transfer::step(int cut, const StateRanges& rows, bool own_rows) {
  const SectorGraph& graph = automaton_.graph;
  const int before = graph.cut_before(cut);
  const int sectors_per_cut = graph.group_size();
  std::vector<Matrix> stacks(sectors_per_cut);
  std::vector<int> places(graph.arrows());
  for (int i = 0; i < sectors_per_cut; ++i) {
    const int tail = graph.index(before, 0) + i;
    const int known = rows.known(tail, own_rows);
    stacks[i] = Matrix(0, known);
    for (const int arrow : graph.arrows_to(tail)) {
      const int head = graph.arrow(arrow).head;
      if (graph.sector(head).marks > 0) continue;
      const ConstView weights = automaton_.weights[arrow].row_range(rows.first[head], rows.count[head]);
      require(is_zero(weights.column_range(known, weights.columns - known)), "the weights are triangular");
      places[arrow] = stacks[i].rows();
      stacks[i].append_rows(weights.column_range(0, known));
    }
  }
  std::vector<Matrix> halves(cuts_[before].size());
  modulus_.share(static_cast<int>(halves.size()), automaton_.entries(), [&](int i) {
    const Environment& source = environments_[cuts_[before][i]];
    const Matrix& stack = stacks[source.rows % sectors_per_cut];
    if (stack.rows() == 0) return;
    const int columns = columns_among(rows.known(source.columns, own_rows), source.columns);
    halves[i] = modulus_.product(stack, source.traces.row_range(0, stack.columns()).column_range(0, columns));
  });
  modulus_.share(sectors_per_cut, automaton_.entries(),
                 [&](int i) { step_columns(graph.index(cut, 0) + i, rows, halves, places, own_rows); });
}

void Transfer::step_columns(int sector, const StateRanges& rows, const std::vector<Matrix>& halves,
                            const std::vector<int>& places, bool own_rows) {
  const SectorGraph& graph = automaton_.graph;
  int stacked = 0;
  for (const int target : with_columns_[sector]) stacked += rows.count[environments_[target].rows];
  if (stacked == 0) return;
  const int first_source = cuts_[graph.cut_before(graph.sector(sector).cut)][0];
  const auto& arrows = graph.arrows_from(sector);
  Matrix result(stacked, columns_among(rows.known(sector, true), sector));
  std::vector<algebra::ScaledRow> terms;
  for (std::size_t a = 0; a < arrows.size(); ++a) {
    const int tail = graph.arrow(arrows[a]).tail;
    Matrix mixed(stacked, columns_among(rows.known(tail, own_rows), tail));
    if (mixed.columns() == 0) continue;
    int row = 0;
    for (const int target : with_columns_[sector]) {
      for (int r = 0; r < rows.count[environments_[target].rows]; ++r, ++row) {
        terms.clear();
        for (const auto& [source, row_arrow, factor] : shares_[target][a]) {
          terms.push_back({factor, halves[source - first_source][places[row_arrow] + r]});
        }
        if (!terms.empty()) modulus_.combine(mixed[row], mixed.columns(), Update::assign, terms);
      }
    }
    modulus_.update_by_product(result, Update::add, mixed, transposed_weights_[arrows[a]]);
  }
  int row = 0;
  for (const int index : with_columns_[sector]) {
    Environment& target = environments_[index];
    const int count = rows.count[target.rows];
    copy(result.row_range(row, count), target.traces.row_range(rows.first[target.rows], count));
    row += count;
  }
}

}  // namespace htseries::engine::compressed
