#include "model/spin_matrix.hpp"

namespace htseries::model {

SpinMatrix SpinMatrix::identity(int twice_spin) {
  SpinMatrix result(twice_spin);
  for (int k = 0; k <= twice_spin; ++k) result(k, k) = 1;
  return result;
}

SpinMatrix SpinMatrix::raising(int twice_spin) {
  SpinMatrix result(twice_spin);
  for (int k = 1; k <= twice_spin; ++k) result(k - 1, k) = k * (twice_spin - k + 1);
  return result;
}

SpinMatrix SpinMatrix::lowering(int twice_spin) {
  SpinMatrix result(twice_spin);
  for (int k = 1; k <= twice_spin; ++k) result(k, k - 1) = 1;
  return result;
}

SpinMatrix SpinMatrix::z(int twice_spin) {
  SpinMatrix result(twice_spin);
  for (int k = 0; k <= twice_spin; ++k) result(k, k) = Rational(twice_spin - 2 * k, 2);
  return result;
}

SpinMatrix SpinMatrix::tensor(int twice_spin, int rank, int steps) {
  SpinMatrix result = identity(twice_spin);
  for (int i = 0; i < rank; ++i) result = result * raising(twice_spin);
  const SpinMatrix down = lowering(twice_spin);
  for (int i = 0; i < steps; ++i) result = down * result - result * down;
  return result;
}

SpinMatrix SpinMatrix::operator*(const SpinMatrix& other) const {
  SpinMatrix result(size_ - 1);
  for (int i = 0; i < size_; ++i) {
    for (int k = 0; k < size_; ++k) {
      if ((*this)(i, k).is_zero()) continue;
      for (int j = 0; j < size_; ++j) {
        if (!other(k, j).is_zero()) result(i, j) += (*this)(i, k) * other(k, j);
      }
    }
  }
  return result;
}

SpinMatrix SpinMatrix::operator*(const Rational& factor) const {
  SpinMatrix result = *this;
  for (Rational& entry : result.entries_) {
    if (!entry.is_zero()) entry *= factor;
  }
  return result;
}

SpinMatrix SpinMatrix::operator+(const SpinMatrix& other) const {
  SpinMatrix result = *this;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (!other.entries_[i].is_zero()) result.entries_[i] += other.entries_[i];
  }
  return result;
}

SpinMatrix SpinMatrix::adjoint() const {
  std::vector<Rational> norms{1};  // of the basis states, squared
  for (int k = 1; k < size_; ++k) norms.push_back(norms.back() * (k * (size_ - k)));
  SpinMatrix result(size_ - 1);
  for (int i = 0; i < size_; ++i) {
    for (int j = 0; j < size_; ++j) {
      if (!(*this)(j, i).is_zero()) result(i, j) = (*this)(j, i) * norms[j] / norms[i];
    }
  }
  return result;
}

Rational SpinMatrix::mean() const {
  Rational sum;
  for (int k = 0; k < size_; ++k) sum += (*this)(k, k);
  return sum / size_;
}

}  // namespace htseries::model
