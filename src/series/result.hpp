#pragma once

#include <functional>

#include "series/series.hpp"

namespace htseries::series {

/// How a result was made.
struct Provenance {
  std::string program;
  std::string command;
  std::string engine;
  std::string limit;
  std::string date;
  int ranks = 1;
  double core_seconds = 0;
};

struct Result {
  Model model;
  Cumulants cumulants;
  Provenance provenance;
};

/// One nonzero term of a series, as files hold it.
struct Row {
  int n = 0;
  int field_power = 0;
  Monomial exponents;
  std::string coefficient;

  bool operator==(const Row& other) const = default;
};

std::vector<Row> rows_of(const Series& series);

/// The rows of all known powers of the field.
std::vector<Row> rows_of(const Cumulants& cumulants, Quantity quantity);

/// The reverse, from the rows of ln Z. `place` names row i in an error.
Cumulants cumulants_from(const std::vector<Row>& lnz, const Model& model, const Orders& orders,
                         const std::function<support::Location(std::size_t)>& place);

/// Sixteen hexadecimal digits that change with the model, the orders or any coefficient.
std::string checksum_of(const Result& result);

}  // namespace htseries::series
