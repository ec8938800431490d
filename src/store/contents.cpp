#include "store/contents.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace htseries::store {
namespace {

constexpr std::array<std::string_view, 3> kind_names = {"free_energy", "equal_time", "response"};
constexpr std::string_view axis_letters = "xyz";

/// The words KEY=VALUE of one line.
class ChannelLine {
 public:
  ChannelLine(const std::string& line, const std::string& file) : line_(line), file_(file) {
    for (const auto word : support::split(line, ' ')) {
      const auto parts = support::split(word, '=');
      expect(parts.size() == 2);
      values_[parts[0]] = parts[1];
    }
  }

  void expect(bool holds) const {
    if (holds) return;
    throw InputError({file_}, fmt::format("the series {} is not understood; restore the file, or use a newer htseries",
                                          support::in_quotes(line_)));
  }

  [[nodiscard]] int number(std::string_view text, int least, int most) const {
    const double value = support::parse_double(text).value_or(0.5);
    expect(value >= least && value <= most && value == std::floor(value));
    return static_cast<int>(value);
  }

  int take(std::string_view key, int most) { return number(take(key), 0, most); }

  std::string_view take(std::string_view key) {
    const auto entry = values_.extract(key);
    return entry ? entry.mapped() : "";
  }

  Channel take_channel(const SpinModel& model) {
    const auto kind = std::find(kind_names.begin(), kind_names.end(), take("kind")) - kind_names.begin();
    const std::string_view axes = take("axes");
    expect(kind < std::ssize(kind_names) && axes.size() == 2 && axes.find_first_not_of(axis_letters) == axes.npos);
    Channel channel{static_cast<Channel::Kind>(kind), static_cast<limit::SpinAxis>(axis_letters.find(axes[0])),
                    static_cast<limit::SpinAxis>(axis_letters.find(axes[1])),
                    take("field_power", model::max_field_power)};
    if (channel.kind == Channel::Kind::free_energy) return channel;
    channel.from = take("from", model.sites() - 1);
    channel.to.index = take("to", model.sites() - 1);
    const auto steps = support::split(take("offset"), ',');
    expect(steps.size() == model::max_dimension);
    constexpr int farthest = model::max_offset * model::max_order;
    for (std::size_t axis = 0; axis < steps.size(); ++axis)
      channel.to.cell[axis] = number(steps[axis], -farthest, farthest);
    return channel;
  }

  Checks take_checks(int order) {
    Checks checks;
    for (const auto check : support::split(take("checks"), ',')) {
      if (check.empty()) continue;
      const auto parts = support::split(check, ':');
      expect(parts.size() == 2 && support::one_line(parts[0]) == parts[0]);
      checks[std::string(parts[0])] = number(parts[1], 0, order);
    }
    return checks;
  }

  [[nodiscard]] bool is_used_up() const { return values_.empty(); }

 private:
  const std::string& line_;
  const std::string& file_;
  std::map<std::string_view, std::string_view> values_;
};

/// A method may be named by a file's own text.
std::string as_word(std::string method) {
  std::replace_if(
      method.begin(), method.end(),
      [](unsigned char c) { return c <= ' ' || c > '~' || c == '=' || c == ',' || c == ':'; }, '_');
  return method;
}

}  // namespace

int whole_number(std::string_view text) {
  const double value = support::parse_double(text).value_or(-1);
  return value >= 0 && value < 1e9 && value == std::floor(value) ? static_cast<int>(value) : -1;
}

void check_format_version(double found, int known, const std::string& file) {
  if (found >= 1 && found <= known) return;
  throw InputError({file}, fmt::format("has format version {}, and this program knows up to {}; use a newer htseries",
                                       found, known));
}

std::vector<std::string> channel_lines(const series::ResultData& result) {
  std::vector<std::string> lines;
  for (const auto& [channel, series] : result.cumulants) {
    std::string line =
        fmt::format("kind={} axes={}{} field_power={}", kind_names[static_cast<std::size_t>(channel.kind)],
                    letter_of(channel.first), letter_of(channel.second), channel.field_power);
    if (channel.kind != Channel::Kind::free_energy)
      line += fmt::format(" from={} to={} offset={}", channel.from, channel.to.index, fmt::join(channel.to.cell, ","));
    const series::History& history = result.history.at(channel);
    std::vector<std::string> checks;
    for (const auto& [method, order] : history.checks) checks.push_back(fmt::format("{}:{}", as_word(method), order));
    lines.push_back(
        fmt::format("{} order={} run={} checks={}", line, series.size() - 1, history.run, fmt::join(checks, ",")));
  }
  return lines;
}

void add_channels(series::ResultData& result, const std::vector<std::string>& lines, const std::string& file) {
  constexpr std::size_t most_coefficients = 5'000'000;
  std::size_t coefficients = 0;
  for (const auto& text : lines) {
    ChannelLine line(text, file);
    const Channel channel = line.take_channel(result.model);
    const int order = line.take("order", model::max_order);
    const auto run = static_cast<std::size_t>(line.take("run", static_cast<int>(result.runs.size()) - 1));
    result.history[channel] = {run, line.take_checks(order)};
    coefficients += order + 1;
    const int k = channel.field_power;
    const bool follows_lower = !channel.is_of_field() || k == 0 || order <= order_of(result.cumulants, k - 2);
    line.expect(line.is_used_up() && follows_lower && coefficients <= most_coefficients &&
                result.cumulants.try_emplace(channel, order + 1).second);
  }
  if (order_of(result.cumulants, 0) < 0) throw InputError({file}, "it lists no series of ln Z; restore the file");
}

void add_channels(series::ResultData& result, const Orders& orders) {
  result = series::result_of_run(result.model, channels_of(CumulantTable(orders, Polynomial())), result.runs.at(0));
}

std::string checksum_of(const series::ResultData& result, int version, const std::vector<series::Row>& lnz,
                        const std::vector<series::Row>& others) {
  const Orders orders = series::main_orders(result.cumulants);
  std::string text = fmt::format("{:016x} {} {}\n", fingerprint(result.model), orders.beta, orders.field);
  if (version > 1) text += fmt::format("{}\n", fmt::join(channel_lines(result), "\n"));
  for (const auto* rows : {&lnz, &others}) {
    for (const auto& [n, label, exponents, coefficient] : *rows)
      fmt::format_to(std::back_inserter(text), "{} {} {} {}\n", n, label, fmt::join(exponents, " "), coefficient);
  }
  return fmt::format("{:016x}", support::checksum(text));
}

}  // namespace htseries::store
