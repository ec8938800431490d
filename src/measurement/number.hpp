#pragma once

#include <optional>
#include <string_view>

// Numbers as people and spreadsheets write them: with a decimal point or comma, groups of thousands, a typographic
// minus or Fortran's exponent.
namespace htseries::measurement {

std::optional<double> parse_number(std::string_view cell, char decimal_mark);

/// With either decimal mark.
bool is_number(std::string_view cell);

/// What some cells show of their decimal mark. "1,234" and "1.234" show nothing.
struct MarksSeen {
  bool point = false;
  bool comma = false;

  void add(std::string_view cell);
};

/// The decimal mark by which to read a cell, from the cell, its column or its table; 0 if that stays ambiguous.
char decimal_mark(std::string_view cell, const MarksSeen& column, const MarksSeen& table);

}  // namespace htseries::measurement
