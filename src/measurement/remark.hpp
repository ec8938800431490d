#pragma once

#include <optional>
#include <string_view>
#include <vector>

// What titles, headings and comments say besides a column's name and unit.

namespace htseries::measurement {

/// Only so much of a label or a title is read.
constexpr std::size_t longest_label = 120;

/// As "10³χ", "chi*1000" and "x 1e-3" do, but not a date, a direction such as [100] or a sample's number.
bool holds_power_of_ten(std::string_view remark);

/// The different fields, in Oe, that a remark such as "H = 0.1 T", "ZFC 100 Oe" or "M_0p5T" names.
std::vector<double> fields_in_remark(std::string_view remark);

/// The same for a line of its own. That must speak of a field or hold nothing else, since "MPMS-XL 7T" names a magnet.
std::vector<double> fields_in_title(std::string_view title);

/// True for a remark with the word ZFC, and false for one with FC, FCC or FCW.
std::optional<bool> says_zero_field_cooled(std::string_view remark);

}  // namespace htseries::measurement
