#pragma once

#include "series/result.hpp"

namespace htseries::series {

/// ln Z and all that is known along an axis, or along one that symmetry makes equal, labelled as z. A powder has the
/// means of h^2 and of the pairs, and higher powers of the field only if the model is isotropic.
///
/// Throws InputError if the result has chi or correlations, but not along this axis.
Cumulants along(const ResultData& result, Axis axis);

/// The stored channel from which one of along() comes; for a powder, one of them.
Channel stored_channel(const ResultData& result, Axis axis, const Channel& channel);

/// With the channels of the field up to this power, if the cumulants hold all its orders; otherwise as they are.
Cumulants with_field_power(Cumulants cumulants, const SpinModel& model, int field_power);

}  // namespace htseries::series
