#include "series/result.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

namespace htseries::series {

std::vector<Row> rows_of(const Series& series) {
  std::vector<Row> rows;
  for (int n = series.first_power; n <= series.order(); ++n) {
    for (auto& [monomial, coefficient] : series[n].terms()) {
      rows.push_back({n, series.field_power, std::move(monomial), coefficient.text()});
    }
  }
  return rows;
}

std::vector<Row> rows_of(const Cumulants& cumulants, Quantity quantity) {
  std::vector<Row> rows;
  for (int k = 0; k <= highest_field_power(cumulants.orders(), quantity); ++k) {
    for (Row& row : rows_of(series_of(cumulants, quantity, k))) rows.push_back(std::move(row));
  }
  return rows;
}

Cumulants cumulants_from(const std::vector<Row>& lnz, const Model& model, const Orders& orders,
                         const std::function<support::Location(std::size_t)>& place) {
  limit::PowerTable<std::vector<Polynomial::Term>> terms(orders, {});
  for (std::size_t i = 0; i < lnz.size(); ++i) {
    const auto& [n, k, exponents, text] = lnz[i];
    const auto coefficient = Rational::parse(text);
    const bool fits = n >= 0 && n <= orders.beta && k >= 0 && k <= orders.field && k % 2 == 0 &&
                      std::ssize(exponents) == model.variables() &&
                      std::all_of(exponents.begin(), exponents.end(), [](int e) { return e >= 0; }) &&
                      std::accumulate(exponents.begin(), exponents.end(), 0L) == n;
    if (!coefficient || !fits) throw InputError(place(i), "a term does not belong to this series; restore the file");
    terms(n, k).push_back({exponents, *coefficient / lnz_factor(n, k)});
  }
  Cumulants cumulants(orders, Polynomial());
  cumulants.for_each_power([&](int n, int k) { cumulants(n, k) = Polynomial(model.variables(), terms(n, k)); });
  return cumulants;
}

std::string checksum_of(const Result& result) {
  const Orders& orders = result.cumulants.orders();
  std::string text = fmt::format("{:016x} {} {}\n", fingerprint(result.model), orders.beta, orders.field);
  for (const Row& row : rows_of(result.cumulants, Quantity::lnz)) {
    text += fmt::format("{} {} {} {}\n", row.n, row.field_power, fmt::join(row.exponents, " "), row.coefficient);
  }
  return fmt::format("{:016x}", support::checksum(text));
}

}  // namespace htseries::series
