#pragma once

#include "series/result.hpp"

namespace htseries::report {

/// The Hamiltonian and the units of a Heisenberg model, in one line.
std::string convention(const SpinModel& model);

struct SeriesOrigin {
  const SpinModel& model;
  const Provenance& run;
  /// Empty where it does not matter.
  std::string axis;
};

/// `format` is "tsv", "json", "latex", "python" or "mathematica".
std::string export_series(const SeriesOrigin& result, const series::Series& series, const std::string& format);

/// Never empty.
using PairSeries = std::map<model::Pair, series::Series>;
std::string export_pairs(const SeriesOrigin& result, const PairSeries& pairs, const std::string& format);

}  // namespace htseries::report
