#pragma once

#include <string>

namespace htseries::measurement {

/// One sheet of an .xlsx workbook (ECMA-376, part 1, section 18) as tab-separated text, with row r on line r.
/// `sheet` is a name, a number from 1, or empty for the only sheet that holds a table of numbers.
std::string sheet_as_text(const std::string& bytes, const std::string& file, const std::string& sheet);

}  // namespace htseries::measurement
