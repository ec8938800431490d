#pragma once

#include <string_view>

namespace htseries::support {

/// One line on standard error, behind the program's name.
void note(std::string_view message);
void warn(std::string_view message);
void print_error(std::string_view message);

}  // namespace htseries::support
