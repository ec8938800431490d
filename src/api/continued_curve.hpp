#pragma once

#include "api/series_at_point.hpp"

namespace htseries::api {

/// Sets the notes and the values from the series. The fields run fastest. Throws InputError for a field that no series
/// of this model can reach.
void fill_from_series(Curve& table, const Result& result, const SeriesAtPoint& series, const CurveOptions& options,
                      Observer& observer);

}  // namespace htseries::api
