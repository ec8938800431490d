#include "engine/graphs/site_traces.hpp"

#include "model/spin_matrix.hpp"

namespace htseries::engine::graphs {
namespace {

using model::SpinMatrix;

/// An operator, and the whole numbers by which it is judged.
struct Vector {
  std::vector<Integer> numbers;
  SpinMatrix matrix;
};

void take_away(std::vector<Integer>& from, const Integer& factor, const std::vector<Integer>& row) {
  for (std::size_t i = 0; i < row.size(); ++i) from[i].add_product(-factor, row[i]);
}

/// A basis in echelon form of the lattice that the vectors span, by Euclid's algorithm.
std::vector<Vector> lattice_basis(std::vector<Vector> rows) {
  std::size_t rank = 0;
  for (std::size_t column = 0; rank < rows.size() && column < rows[0].numbers.size(); ++column) {
    Vector& pivot = rows[rank];
    for (std::size_t r = rank + 1; r < rows.size(); ++r) {
      while (!rows[r].numbers[column].is_zero()) {
        const Integer factor = quotient(pivot.numbers[column], rows[r].numbers[column]);
        take_away(pivot.numbers, factor, rows[r].numbers);
        pivot.matrix = pivot.matrix - rows[r].matrix * Rational(factor);
        std::swap(pivot, rows[r]);
      }
    }
    if (!pivot.numbers[column].is_zero()) ++rank;
  }
  rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(rank), rows.end());
  return rows;
}

std::vector<Integer> coordinates(std::vector<Integer> numbers, const std::vector<Vector>& basis) {
  std::vector<Integer> result;
  for (const Vector& row : basis) {
    std::size_t pivot = 0;
    while (row.numbers[pivot].is_zero()) ++pivot;
    result.push_back(Rational(numbers[pivot], row.numbers[pivot]).whole());
    take_away(numbers, result.back(), row.numbers);
  }
  return result;
}

Vector by_entries(const SpinMatrix& matrix) {
  Vector vector{{}, matrix};
  for (int i = 0; i < matrix.size() * matrix.size(); ++i)
    vector.numbers.push_back(matrix(i / matrix.size(), i % matrix.size()).whole());
  return vector;
}

Vector by_traces(const SpinMatrix& matrix, const std::vector<Vector>& followers) {
  Vector vector{{}, matrix};
  for (const Vector& follower : followers)
    vector.numbers.push_back(((matrix * follower.matrix).mean() * matrix.size()).whole());
  return vector;
}

}  // namespace

SiteTraces::SiteTraces(int twice_spin, const AxisCounts& letters, int power)
    : strides_{1, letters[0] + 1, (letters[0] + 1) * (letters[1] + 1),
               (letters[0] + 1) * (letters[1] + 1) * (letters[2] + 1)},
      steps_(strides_[3]) {
  const SpinMatrix up = SpinMatrix::raising(twice_spin);
  const SpinMatrix down = SpinMatrix::lowering(twice_spin);
  const std::array<SpinMatrix, 3> operators{up + down, up - down, SpinMatrix::z(twice_spin) * Rational(2)};
  const int last = strides_[3] - 1;
  const auto has_letter = [&](int stage, int axis) { return stage % strides_[axis + 1] >= strides_[axis]; };

  // The span of all words of each stage's letters.
  std::vector<std::vector<Vector>> words{{by_entries(SpinMatrix::identity(twice_spin))}};
  for (int stage = 1; stage <= last; ++stage) {
    std::vector<Vector> longer;
    for (int axis = 0; axis < 3; ++axis) {
      if (!has_letter(stage, axis)) continue;
      for (const Vector& word : words[stage - strides_[axis]])
        longer.push_back(by_entries(word.matrix * operators[axis]));
    }
    words.push_back(lattice_basis(std::move(longer)));
  }

  SpinMatrix start = SpinMatrix::identity(twice_spin);
  for (int i = 0; i < power; ++i) start = start * operators[z_axis];
  std::vector<std::vector<Vector>> bases{lattice_basis({by_traces(start, words[last])})};
  for (int stage = 1; stage <= last; ++stage) {
    std::vector<Vector> longer;
    for (int axis = 0; axis < 3; ++axis) {
      if (!has_letter(stage, axis)) continue;
      for (const Vector& read : bases[stage - strides_[axis]])
        longer.push_back(by_traces(read.matrix * operators[axis], words[last - stage]));
    }
    bases.push_back(lattice_basis(longer));
    auto next = longer.begin();
    for (int axis = 0; axis < 3; ++axis) {
      if (!has_letter(stage, axis)) continue;
      const int before = stage - strides_[axis];
      for (std::size_t i = 0; i < bases[before].size(); ++i)
        steps_[before][axis].push_back(coordinates((next++)->numbers, bases[stage]));
    }
  }
  for (const auto& basis : bases) ranks_.push_back(static_cast<int>(basis.size()));
  if (!bases[last].empty()) last_trace_ = bases[last][0].numbers[0];
}

}  // namespace htseries::engine::graphs
