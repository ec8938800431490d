#pragma once

#include <Eigen/Core>
#include <vector>

namespace htseries::algebra {

/// Rising. Large matrices go to LAPACK.
std::vector<double> symmetric_eigenvalues(Eigen::MatrixXd matrix);
std::vector<double> symmetric_eigenvalues(Eigen::MatrixXcd hermitian);
/// The same, and it replaces the matrix by its eigenvectors, in columns.
std::vector<double> diagonalise(Eigen::MatrixXd& matrix);
std::vector<double> diagonalise(Eigen::MatrixXcd& hermitian);

}  // namespace htseries::algebra
