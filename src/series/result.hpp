#pragma once

#include <functional>

#include "htseries/result.hpp"
#include "series/series.hpp"

namespace htseries::series {

/// Where a channel comes from, and what has confirmed it.
struct History {
  /// The run that gave its highest order.
  std::size_t run = 0;
  Checks checks{};
};

struct ResultData {
  SpinModel model;
  Cumulants cumulants;
  /// The first gave ln Z in zero field.
  std::vector<Provenance> runs;
  /// For each channel.
  std::map<Channel, History> history;

  [[nodiscard]] const Provenance& run_of(const Channel& channel) const { return runs.at(history.at(channel).run); }
};

ResultData result_of_run(const SpinModel& model, Cumulants cumulants, const Provenance& run);

/// The order to which both C and chi are known, and the highest power of the field that is known so far.
Orders main_orders(const Cumulants& cumulants);

/// Notes that `method` has confirmed these channels, as far as they go. That of site 0 with itself stands for all
/// pairs.
void record_check(ResultData& result, const std::string& method, const Cumulants& confirmed);

/// The channel whose order is this one's: itself, or for a pair that of site 0 with itself.
Channel leader_of(const Channel& channel);

/// The first channel of `found`, and the power of beta, at which `known` has something else. A pair that is missing
/// from one of them vanishes.
std::optional<std::pair<Channel, int>> first_conflict(const Cumulants& known, const Cumulants& found);

/// With no channel beyond this order.
ResultData truncated(ResultData result, int order);

/// Keeps the longer of each channel. The models must have one fingerprint. Throws Failure where the two differ.
ResultData combined(ResultData result, const ResultData& other);

/// One nonzero term of a series, as files hold it.
struct Row {
  int n = 0;
  /// The power of the field; in a table of other channels, the channel's number.
  int label = 0;
  Monomial exponents;
  std::string coefficient;

  bool operator==(const Row& other) const = default;
};

std::vector<Row> rows_of(const Series& series);
/// The rows of all known powers of the field.
std::vector<Row> rows_of(const Cumulants& cumulants, Quantity quantity);
/// The rows of the channels that are not of the field along z, numbered by their place among all.
std::vector<Row> other_rows(const Cumulants& cumulants);

/// Names row i in an error.
using RowPlace = std::function<Location(std::size_t i)>;
/// The reverse, for the rows of ln Z or the other rows. Each channel must have its length already.
void fill_channels(Cumulants& cumulants, const std::vector<Row>& rows, bool of_field, const SpinModel& model,
                   const RowPlace& place);

}  // namespace htseries::series
