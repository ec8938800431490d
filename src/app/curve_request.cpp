#include "app/curve_request.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "analysis/dispersion.hpp"
#include "analysis/known_ground_states.hpp"
#include "measurement/measurement.hpp"
#include "report/export.hpp"
#include "store/results.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace htseries::app {
namespace {

using series::Quantity;
using support::in_quotes;

constexpr double most_temperatures = 100'000;

double checked_size(double value, const std::string& what) {
  if (value != 0 && !(std::abs(value) > 1e-30 && std::abs(value) < 1e30)) {
    throw InputError(
        fmt::format("{}: {} is out of range; use units in which it lies between 1e-30 and 1e30", what, value));
  }
  return value;
}

std::vector<double> couplings_from(const Arguments& arguments, const Model& model) {
  const auto& names = model.couplings;
  std::vector<double> values(names.size(), analysis::not_a_number);
  for (const auto& setting : arguments.all("--set")) {
    const auto [name, value] = split_assignment(setting, "--set");
    const auto found = std::find_if(names.begin(), names.end(), [&, &name = name](const auto& n) {
      return support::lower(n) == support::lower(name);
    });
    if (found == names.end()) {
      throw InputError(
          fmt::format("--set: no coupling {}; this series has {}", in_quotes(name), fmt::join(names, ", ")));
    }
    double& slot = values[found - names.begin()];
    if (!std::isnan(slot)) throw InputError(fmt::format("--set: {} is set twice; give it once", *found));
    slot = checked_size(parse_number(value, "--set " + name), "--set " + name);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::isnan(values[i]))
      throw InputError(fmt::format("the coupling {0} has no value; give it one with --set {0}=VALUE", names[i]));
  }
  return values;
}

std::vector<double> parse_temperatures(const std::string& text) {
  const std::string option = "--temperatures";
  std::vector<double> temperatures;
  for (const auto item : support::split(text, ',')) {
    std::vector<double> numbers;
    for (const auto part : support::split(item, ':'))
      numbers.push_back(checked_size(parse_number(part, option), option));
    if (numbers.size() == 1) numbers = {numbers[0], numbers[0], 1};
    const double steps = numbers.size() == 3 ? (numbers[1] - numbers[0]) / numbers[2] : -1;
    if (!(steps >= 0) || steps + static_cast<double>(temperatures.size()) > most_temperatures) {
      throw InputError(fmt::format("{}: {} is not a range of at most {} values; write FROM:TO:STEP, like 0.1:2:0.05",
                                   option, in_quotes(item), most_temperatures));
    }
    for (int i = 0; i <= steps + 1e-9; ++i) temperatures.push_back(numbers[0] + i * numbers[2]);
  }
  for (const double temperature : temperatures) {
    if (temperature <= 0)
      throw InputError(fmt::format("{}: {} is not above zero; give positive temperatures", option, temperature));
  }
  return temperatures;
}

}  // namespace

Options series_options() {
  return {{"SERIES", "", "A result file, or the name of a shipped series"},
          {"--quantity", "chi|heat|lnz|energy|entropy|magnetization", "The quantity per site (default chi)"},
          {"--set", "NAME=VALUE", "The value of a coupling", true},
          {"--order", "N", "Use the series up to this order only"}};
}

Options curve_options() {
  return series_options() +
         Options{{"--temperatures", "LIST", "Such as 0.2,0.5 or 0.1:2:0.05, in the units of the couplings"},
                 {"--method", "METHOD",
                  fmt::format("{}; with :DEPTH or :L/M where it has one", fmt::join(analysis::Method::names(), ", "))},
                 {"--field", "H", "The field g mu_B B, in the units of the couplings"},
                 {"--velocity", "V", "The velocity of a gapless chain"},
                 {"--gap", "DELTA", "The activation energy of a gapped model"},
                 {"--gapped", "", "The model has a gap of unknown size"},
                 {"--ground-energy", "E0", "The ground-state energy per site"},
                 {"--dispersion", "FORMULA|FILE", "omega(k), as a formula in k or a table of k and omega"},
                 {"--from-series-alone", "", "Use nothing that the program knows of this model's ground state"},
                 {"--raw", "", "Give values also where they cannot be trusted"}};
}

std::pair<std::string, std::string> split_assignment(const std::string& text, const std::string& option) {
  const auto equals = text.find('=');
  if (equals == std::string::npos)
    throw InputError(fmt::format("{}: {} has no '='; write NAME=VALUE", option, in_quotes(text)));
  return {std::string(support::trim(text.substr(0, equals))), text.substr(equals + 1)};
}

std::pair<double, double> parse_range(const std::string& text, const std::string& option) {
  const auto ends = support::split(text, ':');
  if (ends.size() != 2)
    throw InputError(fmt::format("{}: {} is no range; write LOW:HIGH, and leave an open end empty, as in 0:", option,
                                 in_quotes(text)));
  return {ends[0].empty() ? -analysis::infinity : parse_number(ends[0], option),
          ends[1].empty() ? analysis::infinity : parse_number(ends[1], option)};
}

SeriesAtPoint::SeriesAtPoint(const Arguments& arguments)
    : arguments_(arguments),
      result_(store::load_result(arguments.text("SERIES"))),
      source_(result_, arguments.has("--field") ? store::load_field_companion(arguments.text("SERIES")) : std::nullopt,
              arguments.integer("--order")),
      quantity_(series::quantity_named(arguments.text("--quantity", "chi"))),
      couplings_(couplings_from(arguments, result_.model)) {}

analysis::GroundState SeriesAtPoint::ground_state() const {
  auto ground = arguments_.has("--from-series-alone") ? analysis::GroundState()
                                                      : analysis::known_ground_state(model(), couplings_);
  const bool gapped = arguments_.has("--gap") || arguments_.has("--gapped");
  if (gapped && arguments_.has("--velocity"))
    throw InputError("--velocity is for a gapless model and --gap for a gapped one; give one of them");
  if (gapped || arguments_.has("--velocity")) {
    ground.gapped = gapped;
    ground.gap = arguments_.positive("--gap");
    ground.velocity.reset();
    if (!gapped) ground.velocity = {*arguments_.positive("--velocity"), 0};
  }
  if (const auto energy = arguments_.number("--ground-energy")) {
    if (*energy >= 0)
      throw InputError("--ground-energy: the energy at infinite temperature is 0; give a negative one, per site");
    if (ground.energy && std::abs(*energy / ground.energy->value - 1) > 0.01) {
      support::warn(fmt::format("--ground-energy is far from the known {:.5g} per site; check the convention",
                                ground.energy->value));
    }
    ground.energy = {*energy, 0};
  }
  const std::string dispersion =
      arguments_.text("--dispersion", ground.velocity ? fmt::format("{}*abs(sin(k))", ground.velocity->value) : "");
  std::error_code ignored;
  if (arguments_.has("--dispersion") && std::filesystem::exists(dispersion, ignored)) {
    ground.dispersion = analysis::dispersion_from_table(measurement::read_pairs(dispersion), dispersion);
  } else if (!dispersion.empty()) {
    std::map<std::string, double> constants;
    for (std::size_t i = 0; i < couplings_.size(); ++i) constants[model().couplings[i]] = couplings_[i];
    ground.dispersion = analysis::dispersion_from_formula(dispersion, constants);
  }
  return ground;
}

analysis::Problem SeriesAtPoint::problem(Quantity quantity) const {
  return source_.problem(couplings_, quantity, quantity == Quantity::magnetization ? 1 : 0);
}

analysis::Curve SeriesAtPoint::curve() const {
  const double field = checked_size(arguments_.number("--field").value_or(0), "--field");
  if (quantity_ == Quantity::magnetization && !arguments_.has("--field"))
    throw InputError("the magnetization needs a field; give --field");
  std::vector<analysis::Problem> terms{problem(quantity_)};
  terms[0].ground = ground_state();
  for (int k = terms[0].field_power + 2; field != 0 && k <= source_.highest_field_power(quantity_); k += 2)
    terms.push_back(source_.problem(couplings_, quantity_, k));
  if (field != 0 && terms.size() == 1) {
    support::warn(
        "this series has no further power of the field, which counts as an error; run its model with field_order = 6");
  }
  analysis::Curve curve(terms, analysis::Method::parse(arguments_.text("--method", "auto")), field,
                        source_.largest_spin());
  for (const auto& warning : curve.warnings()) support::warn(warning);
  return curve;
}

std::vector<double> SeriesAtPoint::temperatures(int steps) const {
  if (arguments_.has("--temperatures")) return parse_temperatures(arguments_.text("--temperatures"));
  const double top = 4 / problem(Quantity::heat).radius;
  const double unit = std::pow(10.0, std::floor(std::log10(top)));
  std::vector<double> all;
  for (int i = 1; i <= steps; ++i) all.push_back(std::round(top / unit) * unit * i / steps);
  return all;
}

std::string SeriesAtPoint::heading() const {
  std::string text = fmt::format("# {} per site of {} to order {}, with", name_of(quantity_),
                                 support::one_line(arguments_.text("SERIES")), source_.order());
  for (std::size_t i = 0; i < couplings_.size(); ++i)
    text += fmt::format("{} {} = {}", i > 0 ? "," : "", model().couplings[i], couplings_[i]);
  if (arguments_.has("--field")) text += fmt::format(", h = {}", *arguments_.number("--field"));
  return text + "\n# " + report::convention() + "\n";
}

std::vector<analysis::Value> values_of(const analysis::Curve& curve, const std::vector<double>& temperatures,
                                       const Arguments& arguments, const std::string& title) {
  std::vector<analysis::Value> values;
  if (arguments.has("--raw")) {
    for (const double temperature : temperatures) values.push_back(curve.raw(temperature));
    return values;
  }
  values = curve.trusted(temperatures);
  int lost = 0;
  double highest = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i].value)) continue;
    ++lost;
    highest = std::max(highest, temperatures[i]);
  }
  if (lost > 0) {
    support::warn(
        fmt::format("{}no value at {} temperature(s), up to T = {:.4g}: the series is too short{} there to show that "
                    "the error is below {:.0f}%; --raw gives the values all the same",
                    title.empty() ? "" : title + ": ", lost, highest,
                    arguments.has("--field")    ? " or the field too strong"
                    : arguments.has("--method") ? " or the method fails"
                                                : "",
                    100 * curve.tolerance()));
  }
  return values;
}

}  // namespace htseries::app
