#include "measurement/number.hpp"

#include <algorithm>
#include <string>

#include "support/text.hpp"

namespace htseries::measurement {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Takes the marks out of a whole part such as "1,234,567". Returns false if they do not part groups of three.
bool ungroup(std::string& text, char decimal_mark) {
  const auto is_mark = [&](char c) { return c == ' ' || c == '\'' || c == (decimal_mark == '.' ? ',' : '.'); };
  const std::size_t first = text.find_first_not_of("+-");
  if (std::none_of(text.begin(), text.end(), is_mark)) return true;
  if (!is_digit(text[first]) || text[first] == '0' || text.find_first_of("eE") != std::string::npos) return false;
  const std::size_t end = std::min(text.find(decimal_mark), text.size());
  for (std::size_t i = first; i < text.size(); ++i) {
    if (is_mark(text[i]) != (i < end && (end - i) % 4 == 0)) return false;
  }
  std::erase_if(text, is_mark);
  return true;
}

}  // namespace

std::optional<double> parse_number(std::string_view cell, char decimal_mark) {
  constexpr std::size_t longest = 80;
  if (cell.empty() || cell.size() > longest) return std::nullopt;
  if (decimal_mark == '.') {
    if (const auto value = support::parse_double(cell)) return value;
  }
  std::string text(support::trim(support::plain_signs(cell)));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
  if (!ungroup(text, decimal_mark)) return std::nullopt;
  std::replace(text.begin(), text.end(), decimal_mark, '.');
  return support::parse_double(text);
}

bool is_number(std::string_view cell) { return parse_number(cell, '.') || parse_number(cell, ','); }

void MarksSeen::add(std::string_view cell) {
  const bool with_point = parse_number(cell, '.').has_value();
  if (with_point && point) return;
  if (with_point != parse_number(cell, ',').has_value()) (with_point ? point : comma) = true;
}

char decimal_mark(std::string_view cell, const MarksSeen& column, const MarksSeen& table) {
  const auto with_point = parse_number(cell, '.');
  const bool has_comma = support::contains(cell, ",");
  if (with_point && !has_comma && !table.comma) return '.';
  const auto with_comma = parse_number(cell, ',');
  if (!with_point || !with_comma || with_point == with_comma) return with_point ? '.' : ',';
  if (column.point != column.comma) return column.point ? '.' : ',';
  if (has_comma && table.point != table.comma) return table.point ? '.' : ',';
  return 0;
}

}  // namespace htseries::measurement
