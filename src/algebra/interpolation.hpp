#pragma once

#include <map>

#include "algebra/modulus.hpp"

namespace htseries::algebra {

/// The points of whole coordinates >= 0 whose sum is at most `degree`, by rising sum. The values there fix a
/// polynomial of that total degree. Without variables there is one point.
std::vector<Monomial> simplex_points(int variables, int degree);

/// The monomial of this degree whose exponents after the first are those of a point, and then zero.
Monomial homogeneous(const Monomial& point, int degree, int variables);

/// Turns a polynomial's values at simplex_points(variables, degree) into its coefficients, in place: the entry of a
/// point becomes that of the monomial with the same numbers. Newton's differences, one variable after the other.
void interpolate(std::map<Monomial, Residue>& table, const Modulus& modulus);
/// The same in fractions, where coordinate k of a point stands for nodes[k].
void interpolate(std::map<Monomial, Rational>& table, const std::vector<Rational>& nodes);

}  // namespace htseries::algebra
