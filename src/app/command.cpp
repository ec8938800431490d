#include "app/command.hpp"

#include <fmt/format.h>

#include <cmath>

#include "algebra/rational.hpp"
#include "support/text.hpp"

namespace htseries::app {

using support::in_quotes;

std::vector<Command> all_commands() {
  return {run_command(),  plan_command(),  status_command(), verify_command(), list_command(), export_command(),
          eval_command(), poles_command(), plot_command(),   read_command(),   fit_command(),  manual_command()};
}

std::vector<std::string> Option::choices() const {
  if (!support::contains(value, "|") || value != support::lower(value)) return {};
  const auto parts = support::split(value, '|');
  return {parts.begin(), parts.end()};
}

double parse_number(std::string_view text, const std::string& option) {
  if (const auto value = support::parse_double(text)) return *value;
  const auto fraction = text.size() < 100 ? Rational::parse(text) : std::nullopt;
  if (fraction && std::isfinite(fraction->to_double())) return fraction->to_double();
  throw InputError(
      fmt::format("{}: {} is not a number; write it like 0.35, with a decimal point", option, in_quotes(text)));
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  std::vector<std::string> values;
  for (const Entry& entry : entries) {
    if (entry.name == name) values.push_back(entry.value);
  }
  return values;
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  return has(name) ? all(name).back() : otherwise;
}

std::optional<double> Arguments::number(const std::string& name) const {
  return has(name) ? std::optional(parse_number(text(name), name)) : std::nullopt;
}

std::optional<double> Arguments::positive(const std::string& name) const {
  const auto value = number(name);
  if (value && *value <= 0)
    throw InputError(fmt::format("{}: {} is not above zero; give a positive number", name, *value));
  return value;
}

std::optional<int> Arguments::integer(const std::string& name, int least, int most) const {
  if (!has(name)) return std::nullopt;
  const double value = support::parse_double(text(name)).value_or(0.5);
  if (value != std::floor(value))
    throw InputError(fmt::format("{}: {} is not a whole number; give one", name, in_quotes(text(name))));
  if (value < least || value > most) {
    throw InputError(fmt::format("{}: {} is out of range; give {} to {}", name, in_quotes(text(name)), least, most));
  }
  return static_cast<int>(value);
}

}  // namespace htseries::app
