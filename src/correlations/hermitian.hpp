#pragma once

#include <Eigen/Core>

namespace htseries::correlations {

/// A + i B as the symmetric matrix ((A, -B), (B, A)). It has each eigenvalue twice, and (u, v) for the vector u + i v.
inline Eigen::MatrixXd as_real(const Eigen::MatrixXcd& hermitian) {
  const auto size = hermitian.rows();
  Eigen::MatrixXd doubled(2 * size, 2 * size);
  for (Eigen::Index j = 0; j < size; ++j) {
    for (Eigen::Index i = 0; i < size; ++i) {
      doubled(i, j) = doubled(size + i, size + j) = hermitian(i, j).real();
      doubled(size + i, j) = hermitian(i, j).imag();
      doubled(i, size + j) = -hermitian(i, j).imag();
    }
  }
  return doubled;
}

}  // namespace htseries::correlations
