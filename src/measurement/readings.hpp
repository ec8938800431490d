#pragma once

#include <limits>
#include <map>

#include "measurement/layout.hpp"
#include "measurement/remark.hpp"

namespace htseries::measurement {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// One row of one curve. What is not known is `missing`.
struct Point {
  double temperature = missing;
  double value = missing;
  double error = missing;
  double field = missing;
  int line = 0;
  /// From 1.
  int sweep = 0;
  /// As the file labels it.
  Cooling cooling = Cooling::unknown;
};

/// For each reason, the lines of the rows that it applies to.
using Tally = std::map<std::string, std::vector<int>>;

// Doubts that not every caller treats alike.
constexpr const char* missing_cell = "blanks cannot show which cell is missing, so the row is left out";
constexpr const char* no_number = "a cell is not a plain number, so its row is left out";
constexpr const char* several_fields = "the header may mean several fields, so none is taken; give --field";

/// Such as "lines 3, 7-12", cut if that grows long.
std::string list_lines(const std::vector<int>& lines);

/// A track's numbers, in the units of the file. Without a column of fields, a point has that of the last remark before
/// it, in Oe.
struct Readings {
  std::vector<Point> points;
  Tally left_out;
  /// Rows that are kept, but deserve a warning.
  Tally doubtful;
  bool field_from_remark = false;
};

/// `decimal` is '.', ',' or 0 to find it out. Throws InputError if a number is ambiguous or the file was cut short.
Readings take_readings(const Grid& grid, const Layout& layout, const Track& track, char decimal);

}  // namespace htseries::measurement
