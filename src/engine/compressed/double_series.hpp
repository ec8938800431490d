#pragma once

#include "algebra/matrix_algebra.hpp"

// Power series in x and y, as matrices of one shape with the coefficient of x^row y^column.

namespace htseries::engine::compressed {

void add_series_product(algebra::Matrix& sum, const algebra::Matrix& a, const algebra::Matrix& b,
                        const algebra::MatrixAlgebra& modulus);
algebra::Matrix series_product(const algebra::Matrix& a, const algebra::Matrix& b,
                               const algebra::MatrixAlgebra& modulus);

/// Of a series that starts with 1.
algebra::Matrix series_inverse(const algebra::Matrix& a, const algebra::MatrixAlgebra& modulus);

/// C_0, C_1, ... in `divisor` times the sum of C_n (x + y)^n / n!, from that product's coefficients of 1, x, x y,
/// x^2 y, ... The divisor starts with 1.
std::vector<algebra::Residue> quotient_in_sum(std::vector<algebra::Residue> staircase, const algebra::Matrix& divisor,
                                              const algebra::MatrixAlgebra& modulus);

}  // namespace htseries::engine::compressed
