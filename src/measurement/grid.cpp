#include "measurement/grid.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "measurement/number.hpp"
#include "measurement/workbook.hpp"
#include "support/text.hpp"

namespace htseries::measurement {
namespace {

constexpr auto none = std::string_view::npos;

/// The length of the quoted cell that starts the text, or 0 if its quote does not close at the end of a cell.
std::size_t quoted_length(std::string_view text, char separator) {
  constexpr std::size_t longest = 2000;
  if (!text.starts_with('"')) return 0;
  text = text.substr(0, longest);
  for (auto at = text.find('"', 1); at != none; at = text.find('"', at + 2)) {
    const char next = at + 1 < text.size() ? text[at + 1] : '\n';
    if (next != '"') return next == separator || next == '\n' || next == ' ' ? at + 1 : 0;
  }
  return 0;
}

Cells split_row(std::string_view row, char separator) {
  const std::string_view stops = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  if (separator == ' ') row = support::trim(row);
  Cells cells;
  for (bool more = true; more && cells.size() <= max_columns;) {
    row.remove_prefix(std::min(row.size(), row.find_first_not_of(separator == ' ' ? " \t" : " ")));
    const std::size_t quoted = quoted_length(row, separator);
    const std::size_t end = row.find_first_of(stops, quoted);
    cells.push_back(support::trim(quoted > 0 ? row.substr(1, quoted - 2) : row.substr(0, end)));
    more = end != none;
    if (more) row.remove_prefix(end + 1);
  }
  return cells;
}

/// The separator that gives the most rows with two numbers. A comma comes last, since it may be a decimal mark.
char find_separator(std::string_view text) {
  constexpr std::size_t sample = 100'000;
  auto lines = support::split(text.substr(0, sample), '\n');
  if (text.size() > sample) {
    for (const auto line : support::split(text.substr(text.size() - sample), '\n')) lines.push_back(line);
  }
  char best = ',';
  double most = 0;
  for (const char separator : {'\t', ';', '|', ' ', ','}) {
    const auto has_pair = [&](std::string_view line) {
      const Cells cells = split_row(line, separator);
      const bool within_a_remark = separator == ' ' && support::contains(cells[0], ",") && !is_number(cells[0]);
      return count_numbers(cells) >= 2 && !within_a_remark;
    };
    const auto count = static_cast<double>(std::count_if(lines.begin(), lines.end(), has_pair));
    if (count <= most * (best == ' ' ? 1 : 2)) continue;
    most = count;
    best = separator;
  }
  return best;
}

/// Whether a word goes on with the name before it, as a unit does.
bool continues(std::string_view name, std::string_view word) {
  const auto count = [&](char c) { return std::count(name.begin(), name.end(), c); };
  return count('(') + count('[') > count(')') + count(']') || name.ends_with('/') || word.find_first_of("([/") == 0;
}

}  // namespace

int count_numbers(const Cells& cells) { return static_cast<int>(std::count_if(cells.begin(), cells.end(), is_number)); }

Grid::Grid(std::string bytes, std::string file, const std::string& sheet) : file_(std::move(file)) {
  if (bytes.starts_with("PK\3\4")) {
    text_ = sheet_as_text(bytes, file_, sheet);
  } else if (!sheet.empty()) {
    throw InputError({file_}, "this is not an .xlsx workbook; leave out --sheet");
  } else if (auto text = support::decode_text(std::move(bytes))) {
    text_ = std::move(*text);
    separator_ = find_separator(text_);
  } else {
    throw InputError({file_}, "this is a binary file; give the instrument's .dat file, a text table or an .xlsx file");
  }
  find_rows();
  if (rows_.empty()) throw InputError({file_}, "the file is empty; check that it was saved whole");
}

// A quoted cell may hold line feeds, which then end no row.
void Grid::find_rows() {
  const std::string_view all = text_;
  const std::string blanks{' ', '\t', '"', separator_};
  int line = 1;
  for (std::size_t start = 0, end = 0; start < all.size(); start = end + 1) {
    for (end = start; end < all.size() && all[end] != '\n'; ++end) {
      if (all[end] != '"' || (end > start && all[end - 1] != separator_)) continue;
      end += std::max<std::size_t>(quoted_length(all.substr(end), separator_), 1) - 1;
    }
    const std::string_view row = all.substr(start, end - start);
    if (row.find_first_not_of(blanks) != none) rows_.push_back({start, row.size(), line});
    if (rows_.size() > max_rows) {
      throw InputError({file_}, fmt::format("more than {} rows; average the data first", max_rows));
    }
    line += 1 + static_cast<int>(std::count(row.begin(), row.end(), '\n'));
  }
}

Cells Grid::cells(std::size_t row) const {
  Cells cells = split_row(text(row), separator_);
  if (cells.size() > max_columns && !cells.back().empty() && count_numbers(cells) > 1) {
    throw InputError(place(row), fmt::format("more than {} columns; put each point in a row of its own", max_columns));
  }
  return cells;
}

Cells Grid::labels(std::size_t row) const {
  std::string_view line = text(row);
  line.remove_prefix(std::min(line.size(), line.find_first_not_of("#% ")));
  Cells words = split_row(line, separator_);
  if (separator_ != ' ' || support::contains(line, "\"")) return words;
  // Where names stand well apart, a single blank lies within a name.
  const bool aligned = support::contains(support::trim(line), "  ");
  Cells names;
  for (const auto word : words) {
    const bool close = !names.empty() && names.back().end() + 1 == word.begin();
    if (!names.empty() && ((aligned && close) || continues(names.back(), word))) {
      names.back() = {names.back().begin(), word.end()};
    } else {
      names.push_back(word);
    }
  }
  return names;
}

}  // namespace htseries::measurement
