#include "engine/hashed/alphabet.hpp"

#include <array>
#include <numeric>
#include <set>

#include "algebra/power_series.hpp"

namespace htseries::engine::hashed {

using model::SpinMatrix;

Alphabet::Alphabet(int twice_spin, Basis basis, int max_rank, int field_order)
    : twice_spin_(twice_spin), basis_(basis) {
  const bool pauli = basis == Basis::pauli;
  const SpinMatrix up = SpinMatrix::raising(twice_spin);
  const SpinMatrix down = SpinMatrix::lowering(twice_spin);
  const SpinMatrix z = SpinMatrix::z(twice_spin);
  if (pauli) {
    operators_ = {SpinMatrix::identity(1), up + down, up - down, z * Rational(2)};
    family_ = {0, 1, -1, 0};
  }
  for (int rank = 0; !pauli && rank <= std::min(twice_spin, max_rank); ++rank) {
    for (int weight = -rank; weight <= rank; ++weight) {
      // The scale keeps the entries, and so the amplitudes, small.
      const int steps = rank - std::abs(weight);
      const SpinMatrix tensor = SpinMatrix::tensor(twice_spin, rank, steps) * Rational(1, algebra::factorial(steps));
      if (basis == Basis::spherical || weight == 0) {
        operators_.push_back(weight < 0 ? tensor.adjoint() : tensor);
      } else {
        operators_.push_back(weight < 0 ? tensor - tensor.adjoint() : tensor + tensor.adjoint());
      }
      ranks_.push_back(rank);
      family_.push_back(weight);
    }
  }
  for (const SpinMatrix& matrix : operators_) adjoints_.push_back(matrix.adjoint());
  for (int a = 0; basis == Basis::spherical && a < size(); ++a) {
    products_.push_back({expand(down * operators_[a], family_[a] - 1), expand(z * operators_[a], family_[a]),
                         expand(up * operators_[a], family_[a] + 1)});
  }
  orthogonalise(field_order);
}

Alphabet::Expansion Alphabet::expand(const SpinMatrix& matrix, int family) const {
  Expansion terms;
  for (int b = 0; b < size(); ++b) {
    if (family_[b] != family) continue;
    const Rational overlap = (adjoints_[b] * matrix).mean();
    if (!overlap.is_zero()) terms.emplace_back(b, overlap / (adjoints_[b] * operators_[b]).mean());
  }
  return terms;
}

std::vector<Alphabet::Part> Alphabet::parts_of(const SpinMatrix& matrix, int turns) const {
  std::set<int> families;
  for (int row = 0; row < matrix.size(); ++row) {
    for (int column = 0; column < matrix.size(); ++column) {
      if (!matrix(row, column).is_zero()) families.insert({row - column, column - row});
    }
  }
  std::vector<Part> parts;
  for (const int family : families) {
    const int power_of_i = (3 * turns + (family < 0 ? 1 : 0)) % 4;
    for (const auto& [letter, factor] : expand(matrix, family))
      parts.push_back({letter, power_of_i < 2 ? factor : -factor, power_of_i % 2 == 1});
  }
  return parts;
}

std::vector<Alphabet::Part> Alphabet::parts_of(const model::Tensor& tensor) const {
  return parts_of(SpinMatrix::tensor(twice_spin_, tensor.rank, tensor.rank - tensor.weight), 0);
}

std::vector<Alphabet::Part> Alphabet::product(Letter left, Letter right) const {
  return parts_of(operators_[left] * operators_[right], (family_[left] < 0 ? 1 : 0) + (family_[right] < 0 ? 1 : 0));
}

void Alphabet::orthogonalise(int field_order) {
  const SpinMatrix half_z = SpinMatrix::z(twice_spin_) * Rational(1, 2);
  const FieldSeries zero(field_order + 1);
  for (int a = 0; a < size(); ++a) {
    std::vector<SpinMatrix> terms{operators_[a]};
    for (int r = 1; r <= field_order; ++r)
      terms.push_back((half_z * terms.back() + terms.back() * half_z) * Rational(1, r));
    auto& shares = shares_.emplace_back(a + 1, zero);
    for (int b = 0; b <= a; ++b) {
      if (family_[b] != family_[a]) continue;
      FieldSeries overlap;
      for (const SpinMatrix& term : terms) overlap.push_back((adjoints_[b] * term).mean());
      for (int c = 0; c < b; ++c) {
        if (family_[c] != family_[a]) continue;
        algebra::add_series(overlap, Rational(-1),
                            algebra::series_product(algebra::series_product(shares[c], shares_[b][c]), norms_[c]));
      }
      if (b == a) norms_.push_back(overlap);
      shares[b] = algebra::series_quotient(overlap, norms_[b]);
    }
  }
}

std::vector<Alphabet::Move> Alphabet::exchange(Letter letter, const Alphabet& other, Letter other_letter) const {
  std::vector<Move> moves;
  for (int part = 0; part < 3; ++part) {
    for (const auto& [first, first_factor] : products_[letter][part]) {
      for (const auto& [second, second_factor] : other.products_[other_letter][2 - part]) {
        if ((ranks_[letter] + ranks_[first] + other.ranks_[other_letter] + other.ranks_[second]) % 2 == 1) continue;
        moves.push_back({first, second, first_factor * second_factor / (part == 1 ? 1 : 2)});
      }
    }
  }
  return moves;
}

SpinSymmetries spin_symmetries(Basis basis, bool isotropic, int letters) {
  if (!isotropic || basis == Basis::hermitian) {
    LetterMaps identity(1, std::vector<Letter>(letters));
    std::iota(identity[0].begin(), identity[0].end(), Letter{0});
    return {identity, identity, identity};
  }
  if (basis == Basis::pauli) {
    return {{{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {0, 2, 1, 3}, {0, 1, 3, 2}, {0, 3, 2, 1}},
            {{0, 1, 2, 3}, {0, 2, 1, 3}},
            {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}}};
  }
  LetterMaps maps(2);
  for (int rank = 0; rank * rank < letters; ++rank) {
    for (int weight = -rank; weight <= rank; ++weight) {
      maps[0].push_back(static_cast<Letter>(rank * (rank + 1) + weight));
      maps[1].push_back(static_cast<Letter>(rank * (rank + 1) - weight));
    }
  }
  return {maps, maps, {maps[0]}};
}

}  // namespace htseries::engine::hashed
