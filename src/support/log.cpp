#include "support/log.hpp"

#include <cstdio>
#include <string>

#include "support/text.hpp"

namespace htseries::support {
namespace {

// A single write, so that the lines of different ranks do not mix.
void write_line(std::string_view kind, std::string_view message) {
  const std::string line = "htseries: " + std::string(kind) + one_line(message) + "\n";
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace

void note(std::string_view message) { write_line("", message); }
void warn(std::string_view message) { write_line("warning: ", message); }
void print_error(std::string_view message) { write_line("error: ", message); }

}  // namespace htseries::support
