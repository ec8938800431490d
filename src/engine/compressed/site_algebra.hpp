#pragma once

#include <map>
#include <vector>

#include "algebra/modulus.hpp"
#include "engine/compressed/charges.hpp"

namespace htseries::engine::compressed {

using algebra::Residue;

/// A sum of one site's tensors, with real coefficients.
using SiteOperator = std::map<Tensor, Rational>;

/// Marks a value that has not been computed yet.
constexpr Residue not_yet = ~Residue{0};

/// The tensors of one spin modulo a prime, in the basis of model::SpinMatrix.
class SiteAlgebra {
 public:
  SiteAlgebra(int twice_spin, const algebra::Modulus& modulus);

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const algebra::Modulus& modulus() const { return modulus_; }

  /// A tensor's entry in this row and the column row + weight, its only one there. Zero outside the matrix.
  [[nodiscard]] Residue entry(const Tensor& tensor, int row) const {
    return row < 0 || row >= size_ ? 0 : bands_[tensor.rank * (tensor.rank + 1) + tensor.weight][row];
  }

  /// The coefficient in a b of the tensor of this rank.
  [[nodiscard]] Residue product(const Tensor& a, const Tensor& b, int rank) const;

 private:
  int size_;
  algebra::Modulus modulus_;
  std::vector<std::vector<Residue>> bands_;
};

/// How a site is traced: tr(P t Q t'), with t from the first of two operators, t' from the second, and Q diagonal.
class SiteTrace {
 public:
  /// Q = 1, and P is the product of the operators over tr 1.
  SiteTrace(const SiteAlgebra& site, const std::vector<SiteOperator>& inserted);

  /// P = (S^z)^power / power! over tr 1.
  static SiteTrace of_field_power(const SiteAlgebra& site, int power);

  /// P = Q = root^(S^z), over tr(P Q).
  static SiteTrace in_field(const SiteAlgebra& site, Residue root);

  [[nodiscard]] int twice_spin() const { return site_.size() - 1; }
  [[nodiscard]] Residue operator()(const Tensor& a, const Tensor& b) const;

  /// Room in which a Recoupling keeps what it derives from these traces.
  std::vector<Residue>& remembered() { return remembered_; }

 private:
  void divide(Residue divisor);

  const SiteAlgebra& site_;
  std::vector<std::vector<Residue>> before_;
  std::vector<Residue> between_;
  std::vector<Residue> remembered_;
};

}  // namespace htseries::engine::compressed
