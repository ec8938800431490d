#include "engine/compressed/trace_table.hpp"

#include <algorithm>

namespace htseries::engine::compressed {
namespace {

/// Sixteen products of entries fit 32 bits, in which the compiler can sum them side by side.
std::int64_t dot(const Entry* a, const Entry* b, int length) {
  constexpr int group = 16;
  std::int64_t sum = 0;
  for (; length >= group; length -= group, a += group, b += group) {
    std::int32_t part = 0;
    for (int i = 0; i < group; ++i) part += a[i] * b[i];
    sum += part;
  }
  for (int i = 0; i < length; ++i) sum += std::int64_t{a[i]} * b[i];
  return sum;
}

}  // namespace

View TraceTable::Band::block(int columns) {
  const auto found = std::ranges::find(blocks, columns, &Block::sector);
  require(found != blocks.end(), "a table has the block that is set");
  return entries.column_range(found->start, found->width);
}

TraceTable::TraceTable(const Automaton& automaton, int cut, const Kind& kind)
    : automaton_(&automaton), cut_(cut), kind_(kind) {
  const SectorGraph& graph = automaton.graph;
  for (int i = 0; i < graph.group_size(); ++i) {
    Band& band = bands_.emplace_back();
    band.sector = graph.index(cut, 0, 0, kind.marks) + i;
    const auto& rows = graph.sector(band.sector);
    const auto [first, last] = graph.charges().partners(rows.charge, kind.charge);
    int width = 0;
    for (int charge = first; charge <= last && automaton.size(band.sector) > 0; ++charge) {
      for (const int parity : {0, 1}) {
        const int columns = graph.index(cut, charge, parity);
        const Parities other = parity == rows.parity ? Parities::mixed : Parities::equal;
        if (kind.parities == other || automaton.size(columns) == 0) continue;
        width += band.blocks.emplace_back(Block{columns, width, automaton.size(columns)}).width;
      }
    }
    band.entries = Matrix(automaton.size(band.sector), width);
  }
}

bool TraceTable::is_zero() const {
  return std::ranges::all_of(bands_, [](const Band& band) { return algebra::is_zero(band.entries); });
}

double TraceTable::bytes() const {
  double sum = 0;
  for (const Band& band : bands_) sum += band.entries.bytes();
  return sum;
}

void TraceTable::update(Update update, const TraceTable& other, const MatrixAlgebra& modulus) {
  for (std::size_t i = 0; i < bands_.size(); ++i)
    modulus.update_by_multiple(bands_[i].entries, update, 1, other.bands_[i].entries);
}

// From the left a factor x moves a trace up its chain, so from the right it moves one down.
TraceTable TraceTable::times(const Matrix& series, const MatrixAlgebra& modulus) const {
  const int top = automaton_->top_level();
  TraceTable result(*automaton_, cut_, kind_);
  modulus.share(static_cast<int>(bands_.size()), bytes(), [&](int i) {
    const auto& [sector, blocks, entries] = bands_[i];
    std::vector<bool> is_nonzero(entries.rows());
    for (const int row : nonzero_rows(entries)) is_nonzero[row] = true;
    std::vector<int> steps;
    std::vector<algebra::ScaledRow> terms;
    for (int level = 0, row = 0; row < entries.rows(); ++row) {
      while (row >= automaton_->level_start(level + 1, sector)) ++level;
      steps.clear();
      for (int a = 0; level + a <= top; ++a) {
        if (is_nonzero[raised(row, level, a, sector)]) steps.push_back(a);
      }
      for (const Block& block : blocks) {
        for (int across = top; across >= 0 && !steps.empty(); --across) {
          const int first = automaton_->level_start(across, block.sector);
          const int count = automaton_->level_size(across, block.sector);
          if (count == 0) break;
          terms.clear();
          for (const int a : steps) {
            const Entry* source = entries[raised(row, level, a, sector)] + block.start;
            for (int b = 0; across + b <= top; ++b)
              terms.push_back({series[a][b], source + raised(first, across, b, block.sector)});
          }
          modulus.combine(result.bands_[i].entries[row] + block.start + first, count, Update::assign, terms);
        }
      }
    }
  });
  return result;
}

// The table from the right starts from x^m y^m. The lower powers are found further down the chains on the left.
std::vector<Residue> TraceTable::joined(const TraceTable& left, const std::vector<std::pair<int, int>>& powers,
                                        const MatrixAlgebra& modulus) const {
  const int top = automaton_->top_level();
  std::vector<std::vector<std::int64_t>> sums(bands_.size(), std::vector<std::int64_t>(powers.size()));
  modulus.share(static_cast<int>(bands_.size()), bytes(), [&](int i) {
    const auto& [sector, blocks, entries] = bands_[i];
    const Band& other = left.bands_[i];
    for (const Block& block : blocks) {
      const int other_start = std::ranges::find(other.blocks, block.sector, &Block::sector)->start;
      int level = 0;
      for (const int row : nonzero_rows(entries.column_range(block.start, block.width))) {
        while (row >= automaton_->level_start(level + 1, sector)) ++level;
        const int from_end = automaton_->level_start(level + 1, sector) - row;
        for (std::size_t p = 0; p < powers.size(); ++p) {
          const int lower = level - (top - powers[p].first);
          if (lower < 0 || from_end > automaton_->level_size(lower, sector)) continue;
          const Entry* traces = other.entries[automaton_->level_start(lower + 1, sector) - from_end] + other_start;
          for (int across = powers[p].second; across >= 0; --across) {
            const int first = automaton_->level_start(across, block.sector);
            const int count = automaton_->level_size(across, block.sector);
            if (count == 0) break;
            const int column = block.start + raised(first, across, top - powers[p].second, block.sector);
            sums[i][p] += dot(entries[row] + column, traces + first, count);  // fewer than 2^37 products fit
          }
        }
      }
    }
  });
  std::vector<Residue> values(powers.size());
  for (const auto& of_band : sums) {
    for (std::size_t p = 0; p < powers.size(); ++p)
      values[p] = modulus.add(values[p], modulus.residue(static_cast<Entry>(of_band[p] % modulus.prime())));
  }
  return values;
}

void TraceTable::save(WordWriter& out) const {
  out.put_array(std::vector{cut_, kind_.marks, kind_.charge, static_cast<int>(kind_.parities)});
  for (const Band& band : bands_) band.entries.save(out);
}

TraceTable TraceTable::load(const Automaton& automaton, WordReader& in) {
  const auto head = in.get_array<int>();
  TraceTable table(automaton, head.at(0), {head.at(1), head.at(2), static_cast<Parities>(head.at(3))});
  for (Band& band : table.bands_) band.entries = Matrix::load(in);
  return table;
}

}  // namespace htseries::engine::compressed
