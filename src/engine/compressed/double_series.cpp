#include "engine/compressed/double_series.hpp"

namespace htseries::engine::compressed {

using algebra::Matrix;
using algebra::MatrixAlgebra;
using algebra::Residue;

void add_series_product(Matrix& sum, const Matrix& a, const Matrix& b, const MatrixAlgebra& modulus) {
  std::vector<algebra::ScaledRow> terms;
  for (int row = 0; row < a.rows(); ++row) {
    for (int y = 0; y < a.columns(); ++y) {
      terms.clear();
      for (int x = 0; x <= row; ++x) terms.push_back({a[x][y], b[row - x]});
      modulus.combine(sum[row] + y, a.columns() - y, algebra::Update::add, terms);
    }
  }
}

Matrix series_product(const Matrix& a, const Matrix& b, const MatrixAlgebra& modulus) {
  Matrix product(a.rows(), a.columns());
  add_series_product(product, a, b, modulus);
  return product;
}

// Newton's step r -> 2 r - a r^2 doubles the total degree to which r is right.
Matrix series_inverse(const Matrix& a, const MatrixAlgebra& modulus) {
  require(a[0][0] == 1, "a divisor starts with 1");
  Matrix inverse(a.rows(), a.columns());
  inverse[0][0] = 1;
  for (int right = 1; right < a.rows() + a.columns(); right *= 2) {
    const Matrix excess = series_product(series_product(a, inverse, modulus), inverse, modulus);
    modulus.update_by_multiple(inverse, algebra::Update::assign, 2, inverse);
    modulus.update_by_multiple(inverse, algebra::Update::subtract, 1, excess);
  }
  return inverse;
}

std::vector<Residue> quotient_in_sum(std::vector<Residue> staircase, const Matrix& divisor,
                                     const MatrixAlgebra& modulus) {
  require(divisor[0][0] == 1, "a divisor starts with 1");
  std::vector<Residue> factorials{1};
  std::vector<Residue> inverses{1};
  for (int i = 1; i < divisor.rows(); ++i) {
    factorials.push_back(modulus.multiply(factorials.back(), i));
    inverses.push_back(modulus.inverse(factorials.back()));
  }
  for (int n = 0; n < std::ssize(staircase); ++n) {
    const int a = (n + 1) / 2;
    const int b = n / 2;
    std::int64_t sum = staircase[n];  // of fewer than 2^14 terms below 2^42
    for (int i = 0; i <= a; ++i) {
      std::int64_t of_row = 0;
      for (int j = 0; j <= b && i + j < n; ++j)
        of_row += std::int64_t{divisor[a - i][b - j]} * staircase[i + j] * inverses[j];
      sum -= of_row % modulus.prime() * inverses[i];
    }
    const Residue rest = modulus.residue(static_cast<algebra::Entry>(sum % modulus.prime()));
    staircase[n] = modulus.multiply(rest, factorials[a], factorials[b]);
  }
  return staircase;
}

}  // namespace htseries::engine::compressed
