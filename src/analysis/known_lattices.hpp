#pragma once

#include "analysis/numeric_series.hpp"

namespace htseries::analysis {

/// The ground state of a Heisenberg ferromagnet, and of the spin-1/2 antiferromagnets on four plane lattices with equal
/// bonds, whatever their cell. Nothing is known of any other model.
GroundState known_lattice_ground_state(const SpinModel& model, const std::vector<double>& couplings);

/// Whether all terms are Heisenberg bonds, of which none is antiferromagnetic, and one is ferromagnetic.
bool is_ferromagnet(const SpinModel& model, const std::vector<double>& couplings);

}  // namespace htseries::analysis
