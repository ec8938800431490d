#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "analysis/dense_molecule.hpp"
#include "analysis/molecule.hpp"
#include "htseries/curve.hpp"

namespace htseries::api {

using AnyMolecule = std::variant<analysis::Molecule, analysis::DenseMolecule>;

/// The molecule, if the curve is to come from its spectrum. Throws InputError if `method=exact` cannot be met.
std::optional<AnyMolecule> molecule_for(const SpinModel& model, const CurveOptions& options);

/// Sets the notes and the values. The fields run fastest.
void fill_exactly(Curve& table, const AnyMolecule& molecule, const std::vector<double>& values,
                  const CurveOptions& options, Observer& observer);

}  // namespace htseries::api
