#pragma once

#include <span>

#include "algebra/polynomial.hpp"

namespace htseries::algebra {

/// Whether guess_next_term takes a term of this degree: a low one is not worth it, and many ratios cost too much.
bool can_guess_term(int degree, int ratios);

/// An estimate of the derivative that follows these, at x = 0, of a function of x times the variables. So derivative n
/// is homogeneous of degree n, in the first variable and `ratios` more. About one bit for each known order is right.
///
/// With the ratios at roots of unity, the Taylor coefficients are continued by the recurrence of a first-order
/// differential approximant. A Fourier transform then gives the polynomial, without magnifying their errors.
Polynomial guess_next_term(std::span<const Polynomial> derivatives, int ratios);

}  // namespace htseries::algebra
