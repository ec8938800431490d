#pragma once

#include "series/series.hpp"

namespace htseries::series {

/// That of which the quantity is a series, or a Fourier sum.
Channel::Kind kind_of(Quantity quantity);

/// To which the pairs' channels of this kind along z are known; -1 if there are none.
int pair_order(const Cumulants& cumulants, Channel::Kind kind);

/// The coefficients of beta^0, beta^1, ... along z, for every ordered pair that does not vanish to that order. Throws
/// InputError if there are none.
std::map<model::Pair, std::vector<Polynomial>> pair_series(const SpinModel& model, const Cumulants& cumulants,
                                                           Channel::Kind kind);

/// The sum of g g times the cumulants of all pairs along z, per site. For the responses it is the channel h^2.
std::vector<Polynomial> pair_sum(const SpinModel& model, const Cumulants& cumulants, Channel::Kind kind);

}  // namespace htseries::series
