#pragma once

#include "htseries/curve.hpp"

namespace htseries::api {

/// The energy of a field of 1 in the options' units.
double field_unit(const CurveOptions& options);

/// The options with a field in tesla made g mu_B B, in kelvin. Throws InputError if laboratory units cannot be given.
CurveOptions with_field_as_energy(CurveOptions options, bool in_kelvin);

/// Takes a curve per site to the units that the options ask for, and notes them.
void give_units(Curve& curve, const CurveOptions& options, bool in_kelvin);

}  // namespace htseries::api
