#pragma once

#include <cstdlib>

#include "model/interaction.hpp"

namespace htseries::engine::compressed {

using model::Tensor;

/// The rotations under which operators are sorted: all, those about z, the half turn about z, or none. An operator's
/// *charge* is then its spin, the S^z that it adds, the same modulo 2, or zero.
enum class Rotations { su2, u1, z2, none };

/// [a b]^total: operators of charges a and b, coupled. For a step over a site, b is that site's letter.
struct Triad {
  int a;
  int b;
  int total;

  auto operator<=>(const Triad& other) const = default;
};

/// The charges up to some size, and the *letters*: a basis of a site's operators, whose first is 1. A letter is a
/// multiplet of tensors with SU(2), and otherwise one tensor.
class Charges {
 public:
  /// From `first` to `last`, both included.
  struct Range {
    int first;
    int last;
  };

  Charges(Rotations rotations, int bound)
      : rotations_(rotations),
        bound_(rotations == Rotations::none ? 0
               : rotations == Rotations::z2 ? 1
                                            : bound) {}

  [[nodiscard]] bool are_spins() const { return rotations_ == Rotations::su2; }
  [[nodiscard]] int bound() const { return bound_; }

  /// They are numbered from the charge 0 on.
  [[nodiscard]] int count() const { return rotations_ == Rotations::u1 ? 2 * bound_ + 1 : bound_ + 1; }
  [[nodiscard]] int number_of(int charge) const {
    return rotations_ == Rotations::u1 ? 2 * std::abs(charge) - (charge > 0 ? 1 : 0) : charge;
  }
  [[nodiscard]] int charge(int number) const {
    return rotations_ != Rotations::u1 ? number : number % 2 == 1 ? (number + 1) / 2 : -number / 2;
  }

  /// The charge of what adds so much S^z. Not for SU(2).
  [[nodiscard]] int of_weight(int weight) const {
    return rotations_ == Rotations::u1 ? weight : std::abs(weight) % (bound_ + 1);
  }

  /// The charges a within the bound that have a triad [a b]^total.
  [[nodiscard]] Range partners(int b, int total) const {
    if (are_spins()) return {std::abs(total - b), std::min(total + b, bound_)};
    const int a = of_weight(total - b);
    return {a, std::abs(a) <= bound_ ? a : a - 1};
  }

  [[nodiscard]] int letters(int twice_spin) const { return (twice_spin + 1) * (are_spins() ? 1 : twice_spin + 1); }
  [[nodiscard]] int letter_of(const Tensor& tensor) const {
    return are_spins() ? tensor.rank : tensor.rank * (tensor.rank + 1) + tensor.weight;
  }
  /// Of a multiplet, the one of weight zero.
  [[nodiscard]] Tensor tensor_of(int letter) const {
    if (are_spins()) return {letter, 0};
    int rank = 0;
    while ((rank + 1) * (rank + 1) <= letter) ++rank;
    return {rank, letter - rank * (rank + 1)};
  }
  [[nodiscard]] int of_tensor(const Tensor& tensor) const {
    return are_spins() ? tensor.rank : of_weight(tensor.weight);
  }

 private:
  Rotations rotations_;
  int bound_;
};

}  // namespace htseries::engine::compressed
