#include "engine/compressed/site_step.hpp"

#include <algorithm>

namespace htseries::engine::compressed {

SiteStep::SiteStep(const Automaton& automaton, Direction direction, const TraceTable& from, const TraceTable::Kind& to,
                   const std::vector<SiteOperator>& inserted, const MatrixAlgebra& modulus, Recoupling& constants)
    : automaton_(automaton),
      modulus_(modulus),
      leftwards_(direction == Direction::leftwards),
      cut_(leftwards_ ? automaton.graph.cut_before(from.cut()) : (from.cut() + 1) % automaton.graph.cuts()),
      kind_(to) {
  const SectorGraph& graph = automaton.graph;
  const auto arrows_of = [&](int sector) { return leftwards_ ? graph.arrows_from(sector) : graph.arrows_to(sector); };
  const auto end_of = [&](int arrow) { return leftwards_ ? graph.arrow(arrow).tail : graph.arrow(arrow).head; };
  const int before = leftwards_ ? to.charge : from.kind().charge;
  const int after = leftwards_ ? from.kind().charge : to.charge;
  SiteTrace site(constants.site(graph.twice_spin_before(leftwards_ ? from.cut() : cut_)), inserted);
  const TraceTable shape(automaton, cut_, to);
  for (const TraceTable::Band& band : from.bands()) {
    Plan& plan = plans_.emplace_back();
    if (band.blocks.empty()) continue;
    for (const int arrow : arrows_of(band.sector)) {
      if (graph.sector(end_of(arrow)).marks == to.marks && !is_zero(automaton.weights[arrow]))
        plan.outputs.push_back({arrow, end_of(arrow) % graph.group_size(), {}});
    }
    for (Output& output : plan.outputs) {
      for (const TraceTable::Block& block : shape.bands()[output.band].blocks) output.sums.push_back({block, {}});
    }
    for (const TraceTable::Block& block : band.blocks) {
      for (const int arrow : arrows_of(block.sector)) {
        bool used = false;
        for (Output& output : plan.outputs) {
          const auto sum = std::ranges::find(output.sums, end_of(arrow), [](const Sum& s) { return s.block.sector; });
          if (sum == output.sums.end()) continue;
          const Residue factor = constants.trace(site, graph.step(output.arrow), graph.step(arrow), before, after);
          if (factor != 0) sum->moves.emplace_back(plan.moves.size(), modulus.entry(factor));
          used = used || factor != 0;
        }
        if (used) plan.moves.push_back({block, arrow});
      }
    }
  }
}

TraceTable SiteStep::operator()(const TraceTable& from, const std::vector<PackedMatrix>& packed,
                                const Poll& poll) const {
  TraceTable to(automaton_, cut_, kind_);
  for (std::size_t i = 0; i < plans_.size(); ++i) {
    if (plans_[i].moves.empty()) continue;
    poll();
    add_band(from.bands()[i].entries, plans_[i], packed, to);
  }
  return to;
}

// Far from where a walk began most rows are zero, so only the others are taken along.
void SiteStep::add_band(ConstView band, const Plan& plan, const std::vector<PackedMatrix>& packed,
                        TraceTable& to) const {
  const std::vector<int> rows = nonzero_rows(band);
  if (rows.empty()) return;
  const Matrix kept = select_rows(band, rows);
  std::vector<Matrix> moved(plan.moves.size());
  std::vector<std::vector<char>> is_nonzero(plan.moves.size(), std::vector<char>(rows.size()));
  modulus_.share(static_cast<int>(moved.size()), kept.bytes(), [&](int i) {
    const auto& [block, arrow] = plan.moves[i];
    moved[i] = modulus_.product(kept.column_range(block.start, block.width), packed[arrow]);
    for (const int r : nonzero_rows(moved[i])) is_nonzero[i][r] = 1;
  });
  // The outputs of abelian letters may share a band, so they take turns.
  for (const Output& output : plan.outputs) {
    Matrix& target = to.bands()[output.band].entries;
    Matrix mixed = Matrix::unset(kept.rows(), target.columns());
    modulus_.share_rows(mixed.rows(), mixed.columns(), [&](int first, int count) {
      std::vector<algebra::ScaledRow> terms;
      for (int r = first; r < first + count; ++r) {
        for (const auto& [block, moves] : output.sums) {
          terms.clear();
          for (const auto& [move, factor] : moves) {
            if (is_nonzero[move][r] != 0) terms.push_back({factor, moved[move][r]});
          }
          if (terms.empty()) {
            std::fill_n(mixed[r] + block.start, block.width, 0);
          } else {
            modulus_.combine(mixed[r] + block.start, block.width, Update::assign, terms);
          }
        }
      }
    });
    const std::vector<int> live = nonzero_rows(mixed);
    if (live.empty()) continue;
    std::vector<int> states(live.size());
    std::ranges::transform(live, states.begin(), [&](int r) { return rows[r]; });
    const Matrix& weights = automaton_.weights[output.arrow];
    if (live.size() < rows.size()) mixed = select_rows(mixed, live);
    modulus_.update_by_product(
        target, Update::add,
        leftwards_ ? transposed(select_rows(weights, states)) : modulus_.select_columns(weights, states), mixed);
  }
}

}  // namespace htseries::engine::compressed
