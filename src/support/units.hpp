#pragma once

#include <string>
#include <string_view>

namespace htseries::support {

/// Seconds, from "90", "MM:SS", "HH:MM:SS" or "D-HH:MM:SS". `option` names the source in an error.
double parse_duration(std::string_view text, std::string_view option);

/// Bytes, from "512M", "1.5G", "2GB" or "2GiB" (all powers of 1024), or a plain number of bytes.
double parse_size(std::string_view text, std::string_view option);

std::string format_duration(double seconds);
std::string format_size(double bytes);

}  // namespace htseries::support
