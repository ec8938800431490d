#pragma once

#include <span>

#include "model/interaction.hpp"
#include "model/spin_matrix.hpp"

// The algebra of operators on a few sites.
namespace htseries::model {

/// sum[key] += value, keeping no zero.
template <class Key>
void add_to(std::map<Key, ComplexRational>& sum, const Key& key, const ComplexRational& value) {
  const auto entry = sum.try_emplace(key).first;
  if ((entry->second += value) == ComplexRational{}) sum.erase(entry);
}

/// sum += factor * op.
void add_multiple(LocalOperator& sum, const ComplexRational& factor, const LocalOperator& op);

/// Of one spin.
LocalOperator spin_component(SpinAxis axis);
SpinMatrix matrix_of(const Tensor& tensor, int twice_spin);
LocalOperator tensors_of(const SpinMatrix& matrix);

/// On the sites of a, followed by those of b.
LocalOperator side_by_side(const LocalOperator& a, const LocalOperator& b);

/// a b, both on the same sites with these spins.
LocalOperator operator_product(const LocalOperator& a, const LocalOperator& b, std::span<const int> twice_spins);

/// Whether it commutes with all rotations of its spins together.
bool is_scalar(const LocalOperator& op);

}  // namespace htseries::model
