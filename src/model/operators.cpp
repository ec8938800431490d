#include "model/operators.hpp"

namespace htseries::model {

void add_multiple(LocalOperator& sum, const ComplexRational& factor, const LocalOperator& op) {
  for (const auto& [tensors, coefficient] : op) add_to(sum, tensors, factor * coefficient);
}

LocalOperator spin_component(SpinAxis axis) {
  if (axis == SpinAxis::x) return {{{{1, 1}}, {Rational(1, 2)}}, {{{1, -1}}, {Rational(-1, 4)}}};
  if (axis == SpinAxis::y) return {{{{1, 1}}, {0, Rational(-1, 2)}}, {{{1, -1}}, {0, Rational(-1, 4)}}};
  return {{{{1, 0}}, {Rational(-1, 2)}}};
}

SpinMatrix matrix_of(const Tensor& tensor, int twice_spin) {
  return SpinMatrix::tensor(twice_spin, tensor.rank, tensor.rank - tensor.weight);
}

// The trace of two tensors vanishes unless they have one rank and opposite weights.
LocalOperator tensors_of(const SpinMatrix& matrix) {
  const int twice_spin = matrix.size() - 1;
  LocalOperator op;
  for (int weight = -twice_spin; weight <= twice_spin; ++weight) {
    SpinMatrix rest(twice_spin);
    const auto vanishes = [&] {
      for (int row = std::max(0, -weight); row + std::max(0, weight) <= twice_spin; ++row) {
        if (rest(row, row + weight) != matrix(row, row + weight)) return false;
      }
      return true;
    };
    for (int rank = std::abs(weight); !vanishes(); ++rank) {
      const SpinMatrix tensor = matrix_of({rank, weight}, twice_spin);
      const SpinMatrix dual = matrix_of({rank, -weight}, twice_spin);
      const Rational coefficient = (matrix * dual).mean() / (tensor * dual).mean();
      add_to(op, std::vector<Tensor>{{rank, weight}}, {coefficient});
      rest = rest + tensor * coefficient;
    }
  }
  return op;
}

LocalOperator side_by_side(const LocalOperator& a, const LocalOperator& b) {
  LocalOperator both;
  for (const auto& [left, x] : a) {
    for (const auto& [right, y] : b) {
      std::vector<Tensor> tensors = left;
      tensors.insert(tensors.end(), right.begin(), right.end());
      both.emplace_hint(both.end(), std::move(tensors), x * y);
    }
  }
  return both;
}

LocalOperator operator_product(const LocalOperator& a, const LocalOperator& b, std::span<const int> twice_spins) {
  LocalOperator sum;
  for (const auto& [left, x] : a) {
    for (const auto& [right, y] : b) {
      LocalOperator term{{{}, x * y}};
      for (std::size_t i = 0; i < twice_spins.size(); ++i)
        term = side_by_side(term, tensors_of(matrix_of(left[i], twice_spins[i]) * matrix_of(right[i], twice_spins[i])));
      add_multiple(sum, {1}, term);
    }
  }
  return sum;
}

// An operator of weight 0 is a scalar if it commutes with the total S^-, which lowers one weight at a time.
bool is_scalar(const LocalOperator& op) {
  LocalOperator commutator;
  for (const auto& [tensors, coefficient] : op) {
    int weight = 0;
    for (std::size_t i = 0; i < tensors.size(); ++i) {
      weight += tensors[i].weight;
      std::vector<Tensor> lowered = tensors;
      if (--lowered[i].weight >= -lowered[i].rank) add_to(commutator, lowered, coefficient);
    }
    if (weight != 0) return false;
  }
  return commutator.empty();
}

}  // namespace htseries::model
