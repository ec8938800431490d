#include "support/units.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "support/error.hpp"
#include "support/text.hpp"

namespace htseries::support {

double parse_duration(std::string_view text, std::string_view option) {
  const auto number = [&](std::string_view part) {
    const auto value = parse_double(part);
    if (!value || *value < 0) {
      throw InputError(fmt::format("{}: {} is not a time; give seconds or HH:MM:SS", option, in_quotes(text)));
    }
    return *value;
  };
  if (!contains(text, ":")) return number(text);
  const auto dash = text.find('-');
  const bool has_days = dash != std::string_view::npos;
  const auto parts = split(has_days ? text.substr(dash + 1) : text, ':');
  if (parts.size() > 3 || (has_days && parts.size() != 3)) number("");
  double seconds = 0;
  for (const auto part : parts) seconds = 60 * seconds + number(part);
  return seconds + (has_days ? 86400 * number(text.substr(0, dash)) : 0);
}

double parse_size(std::string_view text, std::string_view option) {
  std::string size = lower(trim(text));
  if (size.ends_with('b')) size.pop_back();
  if (size.ends_with('i')) size.pop_back();
  const auto prefix = size.empty() ? std::string_view::npos : std::string_view("kmgt").find(size.back());
  if (prefix != std::string_view::npos) size.pop_back();
  const auto value = parse_double(size);
  if (!value || *value <= 0) {
    throw InputError(fmt::format("{}: {} is not a size; write it like 800M or 1.5G", option, in_quotes(text)));
  }
  return prefix == std::string_view::npos ? *value : *value * std::pow(1024.0, static_cast<double>(prefix + 1));
}

std::string format_duration(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200) return fmt::format("{:.1f} min", seconds / 60);
  if (seconds < 3 * 86400) return fmt::format("{:.1f} h", seconds / 3600);
  if (seconds < 730 * 86400) return fmt::format("{:.1f} days", seconds / 86400);
  return fmt::format("{:.3g} years", seconds / (365.25 * 86400));
}

std::string format_size(double bytes) {
  constexpr std::array names = {"B", "kB", "MB", "GB", "TB", "PB"};
  std::size_t prefix = 0;
  for (; bytes >= 999.5 && prefix + 1 < names.size(); ++prefix) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, names[prefix]);
}

}  // namespace htseries::support
