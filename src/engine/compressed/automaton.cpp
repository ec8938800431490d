#include "engine/compressed/automaton.hpp"

namespace htseries::engine::compressed {

SectorGraph::SectorGraph(std::vector<int> twice_spins, const Charges& charges, int most_marks, bool graded)
    : twice_spins_(std::move(twice_spins)), charges_(charges), most_marks_(most_marks), parities_(graded ? 2 : 1) {
  for (int group = 0; group < cuts() * (most_marks + 1); ++group) {
    for (int i = 0; i < group_size(); ++i) {
      sectors_.push_back(
          {group / (most_marks + 1), group % (most_marks + 1), charges.charge(i / parities_), i % parities_});
    }
  }
  from_.resize(sectors());
  to_.resize(sectors());
  for (int head = 0; head < sectors(); ++head) {
    const auto [cut, marks, charge, parity] = sector(head);
    for (int letter = 0; letter < charges.letters(twice_spin_before(cut)); ++letter) {
      const Tensor tensor = charges.tensor_of(letter);
      const auto [first, last] = charges.partners(charges.of_tensor(tensor), charge);
      for (int before = first; before <= last; ++before) {
        for (int earlier_marks = marks; earlier_marks >= 0; --earlier_marks) {
          const int tail = index(cut_before(cut), before, (parity + tensor.rank) % parities_, earlier_marks);
          from_[head].push_back(arrows());
          to_[tail].push_back(arrows());
          arrows_.push_back({head, tail, letter});
        }
      }
    }
  }
}

Automaton::Automaton(SectorGraph sectors) : graph(std::move(sectors)), starts_(1, std::vector<int>(graph.sectors())) {
  Slice identities(graph.sectors());
  for (int cut = 0; cut < graph.cuts(); ++cut) identities[graph.index(cut, 0)] = 1;
  add_level({identities});
  for (int a = 0; a < graph.arrows(); ++a) {
    Matrix& matrix = weights.emplace_back(size(graph.arrow(a).head), size(graph.arrow(a).tail));
    if (!matrix.view().empty() && graph.arrow(a).letter == 0) matrix[0][0] = 1;
  }
}

double Automaton::entries() const {
  double sum = 0;
  for (const Matrix& matrix : weights) sum += 1.0 * matrix.rows() * matrix.columns();
  return sum;
}

void Automaton::add_level(std::vector<Slice> new_chains) {
  std::vector<int> ends = starts_.back();
  for (int sector = 0; sector < graph.sectors(); ++sector) {
    if (!slices.empty()) ends[sector] += level_size(top_level(), sector);
    for (const Slice& slice : new_chains) ends[sector] += slice[sector];
  }
  starts_.push_back(std::move(ends));
  slices.push_back(std::move(new_chains));
}

Matrix Automaton::lowered(ConstView rows, int sector) const {
  Matrix result(rows.rows, size(sector));
  for (int level = 0; level < top_level(); ++level) {
    const int count = level_size(level, sector);
    copy(rows.column_range(level_start(level + 2, sector) - count, count),
         result.column_range(level_start(level, sector), count));
  }
  return result;
}

Matrix Automaton::raised(ConstView rows, int sector) const {
  Matrix result(rows.rows, size(sector));
  for (int level = 0; level < top_level(); ++level) {
    const int count = level_size(level, sector);
    copy(rows.column_range(level_start(level, sector), count),
         result.column_range(level_start(level + 2, sector) - count, count));
  }
  return result;
}

void Automaton::save(WordWriter& out) const {
  out.put(top_level());
  for (int level = 1; level <= top_level(); ++level) {
    out.put(slices[level].size());
    for (const Slice& slice : slices[level]) out.put_array(slice);
  }
  for (const Matrix& matrix : weights) matrix.save(out);
}

void Automaton::load(WordReader& in) {
  for (const int levels = in.get_int(); top_level() < levels;) {
    std::vector<Slice> chains(in.get());
    for (Slice& slice : chains) slice = in.get_array<int>();
    add_level(std::move(chains));
  }
  for (Matrix& matrix : weights) matrix = Matrix::load(in);
}

}  // namespace htseries::engine::compressed
