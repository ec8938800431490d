#include "measurement/remark.hpp"

#include <algorithm>
#include <regex>

#include "measurement/number.hpp"
#include "measurement/unit.hpp"
#include "support/text.hpp"

namespace htseries::measurement {
namespace {

std::string plain(std::string_view remark) { return support::plain_signs(remark.substr(0, longest_label)); }

}  // namespace

bool holds_power_of_ten(std::string_view remark) {
  static const std::regex harmless(
      R"([\[<{] *-?\d *-?\d *-?\d *[\]>}]|\|\| *\(?\d{3}|\d{1,4}[-./]\d{1,2}[-./]\d{2,4}|(sample|batch|run|no\.?|#)[ _#]*\d+)");
  static const std::regex power(R"((^|[^0-9.])(10[-^ (]*[0-9]|1e[-+]?[0-9])|(^|[^a-z])e[-+]?[0-9])");
  return std::regex_search(std::regex_replace(support::lower(plain(remark)), harmless, " "), power) &&
         fields_in_remark(remark).empty();
}

std::vector<double> fields_in_remark(std::string_view remark) {
  // Blanks group digits for certain only after a sign such as '='. Elsewhere "2 100 Oe" may be either of two fields.
  static const std::regex field(
      R"((^|[=:] *|[^0-9.,^eE-])(\d{1,3} (?=\d{3}))?(\d[0-9.,]*(?:p\d+)?) ?([kK]?[oO][eE]|mT|T|k?G|[tT]esla)(?![A-Za-z0-9]))");
  const std::string text = plain(remark);
  std::vector<double> fields;
  for (std::sregex_iterator match(text.begin(), text.end(), field), end; match != end; ++match) {
    const auto add = [&](const std::string& digits) {
      const std::string spelt = support::replace_all(digits, "p", ".");
      const char mark = spelt != digits ? '.' : decimal_mark(digits, {}, {});
      const auto number = mark == 0 ? std::nullopt : parse_number(spelt, mark);
      const double value = number.value_or(0) * parse_unit(match->str(4)).value_or(Unit()).factor;
      if (number && std::find(fields.begin(), fields.end(), value) == fields.end()) fields.push_back(value);
    };
    add(std::string(support::trim(match->str(2))) + match->str(3));
    if (match->str(1).find_first_of("=:") == std::string::npos) add(match->str(3));
  }
  return fields;
}

std::vector<double> fields_in_title(std::string_view title) {
  static const std::regex keyword(R"(field|[hb] *=|^[#%!"\s]*[0-9][0-9.,p]* ?[a-z]{1,5}[",;\s]*$)");
  const std::string text = plain(title);
  const std::string lower = support::lower(text);
  std::smatch match;
  if (!std::regex_search(lower, match, keyword)) return {};
  auto fields = fields_in_remark(std::string_view(text).substr(match.position()));
  return fields.empty() && !support::contains(lower, "cool") ? fields_in_remark(text) : fields;
}

std::optional<bool> says_zero_field_cooled(std::string_view remark) {
  static const std::regex word(R"((?:^|[^a-z]|chi|^m)(z|zero[- ]?)?(fc[cw]?|field[- ]cooled)(?![a-z]))");
  const std::string text = support::lower(plain(remark));
  std::smatch match;
  if (!std::regex_search(text, match, word)) return std::nullopt;
  return match[1].matched;
}

}  // namespace htseries::measurement
