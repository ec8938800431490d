#pragma once

#include <stdexcept>
#include <string>

namespace htseries::support {

/// The exit statuses of the program.
enum Status : int { done = 0, failed = 1, bad_input = 2, stopped = 75 };

/// A place in a user's file. Line 0 stands for the whole file.
struct Location {
  std::string file;
  int line = 0;

  [[nodiscard]] std::string text() const { return line > 0 ? file + ":" + std::to_string(line) : file; }
};

/// Bad input or a refused request. The message gives the cause and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Location& where, const std::string& message) : std::runtime_error(where.text() + ": " + message) {}
};

/// Anything that is not the input's fault: a check that did not hold, a full disk.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown on every rank when a run has stopped at a checkpoint.
class Stopped : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "stopped at a checkpoint"; }
};

/// A check that guards exactness. It stays on in release builds.
inline void require(bool condition, const char* fact) {
  if (!condition) throw Failure(std::string("internal check failed: ") + fact);
}

}  // namespace htseries::support

namespace htseries {
using support::Failure;
using support::InputError;
using support::require;
}  // namespace htseries
