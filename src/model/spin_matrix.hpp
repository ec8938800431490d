#pragma once

#include "algebra/rational.hpp"

namespace htseries::model {

/// An operator of one spin S in the basis (S^-)^k |S, S>, k = 0 to 2S, in which no square root occurs.
class SpinMatrix {
 public:
  explicit SpinMatrix(int twice_spin) : size_(twice_spin + 1), entries_(std::size_t{1} * size_ * size_) {}

  static SpinMatrix identity(int twice_spin);
  static SpinMatrix raising(int twice_spin);
  static SpinMatrix lowering(int twice_spin);
  static SpinMatrix z(int twice_spin);

  /// Component `steps` of the tensor operator of this rank: (S^+)^rank, commuted `steps` times with S^- from the left.
  /// It raises S^z by rank - steps.
  static SpinMatrix tensor(int twice_spin, int rank, int steps);

  [[nodiscard]] int size() const { return size_; }
  Rational& operator()(int row, int column) { return entries_[row * size_ + column]; }
  const Rational& operator()(int row, int column) const { return entries_[row * size_ + column]; }

  SpinMatrix operator*(const SpinMatrix& other) const;
  SpinMatrix operator*(const Rational& factor) const;
  SpinMatrix operator+(const SpinMatrix& other) const;
  SpinMatrix operator-(const SpinMatrix& other) const { return *this + other * Rational(-1); }

  [[nodiscard]] SpinMatrix adjoint() const;

  /// tr A / tr 1.
  [[nodiscard]] Rational mean() const;

 private:
  int size_;
  std::vector<Rational> entries_;
};

}  // namespace htseries::model
