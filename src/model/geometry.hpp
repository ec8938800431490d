#pragma once

#include "model/model.hpp"

namespace htseries::model {

using Cartesian = std::array<double, max_dimension>;

/// Whether the model says where all its sites are.
bool has_geometry(const SpinModel& model);

/// A vector that the model does not give is the unit vector of its axis.
Cartesian cartesian(const SpinModel& model, const Cartesian& in_cells);
/// Without positions, a site is at its cell's origin.
Cartesian place_of(const SpinModel& model, const Site& site);

/// Between the first two sites of a term.
double length_of(const SpinModel& model, const Interaction& term);

/// Such as "3.05" or "3.05 to 7.2"; empty without geometry.
std::string lengths_text(const SpinModel& model, int coupling);

/// The lines that stand for a term: a bond, the sides of a ring, or none.
std::vector<std::pair<Site, Site>> edges_of(const Interaction& term);

}  // namespace htseries::model
