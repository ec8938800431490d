#pragma once

#include <complex>

#include "analysis/problem.hpp"

namespace htseries::analysis {

struct Pole {
  std::string approximant;
  std::complex<double> beta;

  /// A zero lies so close that the two nearly cancel.
  bool spurious;
};

struct Singularities {
  std::vector<Pole> poles;

  /// The median, over the approximants, of the nearest pole that is not spurious. Its error is the larger of their
  /// scatter and its drift with the order.
  Value radius;
};

/// Of the near-diagonal Pade approximants in beta, of the three highest orders.
Singularities singularities_of(const Problem& problem);

/// Where chi diverges as (T - temperature)^-exponent.
struct CriticalPoint {
  Value temperature;
  Value exponent;
  int approximants;
};

/// From the first positive pole, and its residue, of Pade approximants of the logarithmic derivative of T chi. Nothing
/// unless most of them have one.
std::optional<CriticalPoint> critical_point(const Problem& chi);

}  // namespace htseries::analysis
