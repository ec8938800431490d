#pragma once

#include "series/result.hpp"

namespace htseries::series {

/// ln Z and all that is known along an axis, or along one that symmetry makes equal, labelled as z. A powder has the
/// means of h^2 and of the pairs, and higher powers of the field only if the model is isotropic.
///
/// Throws InputError if the result has chi or correlations, but not along this axis.
Cumulants along(const ResultData& result, Axis axis);

/// ln Z and the channels that were computed along just this axis, labelled as z.
Cumulants along_stored(const ResultData& result, model::SpinAxis axis);

/// The stored channel from which one of along() comes; for a powder, one of them.
Channel stored_channel(const ResultData& result, Axis axis, const Channel& channel);

/// Throws InputError, naming what can be had, if no run gives a power of the field beyond h^2 along this axis.
void check_high_powers(const SpinModel& model, Axis axis);

/// With the channels of the field up to this power, if the cumulants hold all its orders; otherwise as they are.
Cumulants with_field_power(Cumulants cumulants, const SpinModel& model, int field_power);

}  // namespace htseries::series
