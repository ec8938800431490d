#include "engine/compressed/chain_basis.hpp"

#include <algorithm>

#include "algebra/echelon.hpp"

namespace htseries::engine::compressed {

ChainBasis::ChainBasis(const Automaton& automaton, const std::vector<Matrix>& weights,
                       const std::vector<Matrix>& lowered, const MatrixAlgebra& modulus)
    : modulus_(modulus) {
  // The shift takes away what N gives below the top level. What is left of N either continues a chain or is zero.
  const int top = automaton.top_level();
  const int sectors = automaton.graph.sectors();
  std::vector<Matrix> starts(sectors);
  std::vector<Matrix> continuations(sectors);
  changes_.resize(sectors);
  modulus.share(sectors, automaton.entries(), [&](int sector) {
    const int chains = automaton.level_size(top, sector);
    const int count = lowered[sector].rows();
    const auto reduction =
        reduce_rows(lowered[sector].column_range(automaton.level_start(top, sector), chains), modulus);
    require(reduction.rank == chains, "every chain of states goes on");
    continuations[sector] = Matrix(reduction.transform.row_range(0, chains));
    starts[sector] = Matrix(reduction.transform.row_range(chains, count - chains));
    changes_[sector] = {automaton.raised(lowered[sector], sector), Matrix(0, count), {}};
  });
  sort_into_slices(automaton, weights, std::move(starts));
  modulus.share(sectors, automaton.entries(), [&](int sector) {
    changes_[sector].mix.append_rows(continuations[sector]);
    changes_[sector].unmix = inverse(changes_[sector].mix, modulus);
  });
}

// Within the new level, the starts of chains hold only each other, and any long enough path of arrows gives zero. So
// their images form a falling sequence of spaces, and each slice is what one of them adds to the next. Only a
// source, at the first level, never ends.
void ChainBasis::sort_into_slices(const Automaton& automaton, const std::vector<Matrix>& weights,
                                  std::vector<Matrix> starts) {
  const SectorGraph& graph = automaton.graph;
  const auto count = [](const std::vector<Matrix>& spaces) {
    int sum = 0;
    for (const Matrix& rows : spaces) sum += rows.rows();
    return sum;
  };
  std::vector<std::vector<Matrix>> spaces{std::move(starts)};
  while (count(spaces.back()) > 0) {
    std::vector<Matrix> images;
    for (int tail = 0; tail < graph.sectors(); ++tail) {
      algebra::ReducedRows span(changes_[tail].mix.columns());
      for (const int arrow : graph.arrows_to(tail)) {
        const Matrix& rows = spaces.back()[graph.arrow(arrow).head];
        if (rows.rows() > 0)
          span.insert(modulus_.product(rows, weights[arrow].view().columns_from(automaton.size(tail))), modulus_);
      }
      images.push_back(std::move(span.rows));
    }
    if (count(images) == count(spaces.back())) {
      require(graph.most_marks() > 0 && automaton.top_level() == 0, "the new states end in finitely many steps");
      images.clear();
    }
    spaces.push_back(std::move(images));
  }
  spaces.pop_back();
  slices_.assign(spaces.size(), Automaton::Slice(graph.sectors()));
  for (int sector = 0; sector < graph.sectors(); ++sector) {
    algebra::ReducedRows span(changes_[sector].mix.columns());
    for (std::size_t slice = 0; slice < spaces.size(); ++slice) {
      const int known = span.rank();
      span.insert(std::move(spaces[spaces.size() - 1 - slice][sector]), modulus_);
      changes_[sector].mix.append_rows(span.rows.row_range(known, span.rank() - known));
      slices_[slice][sector] = span.rank() - known;
    }
  }
}

void ChainBasis::convert(View rows, int sector) const {
  const Change& change = changes_[sector];
  const View added = rows.column_range(change.shift.columns(), change.shift.rows());
  modulus_.update_by_product(rows.column_range(0, change.shift.columns()), Update::add, added, change.shift);
  copy(modulus_.product(added, change.unmix), added);
}

Matrix ChainBasis::convert_weights(ConstView old_rows, ConstView new_rows, const SectorGraph::Arrow& arrow) const {
  Matrix shifted(new_rows);
  modulus_.update_by_product(shifted.column_range(0, old_rows.columns), Update::subtract, changes_[arrow.head].shift,
                             old_rows);
  Matrix rows = modulus_.product(changes_[arrow.head].mix, shifted);
  convert(rows, arrow.tail);
  return rows;
}

}  // namespace htseries::engine::compressed
