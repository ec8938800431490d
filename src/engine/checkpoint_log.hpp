#pragma once

#include <map>
#include <optional>
#include <string>

#include "support/progress.hpp"
#include "support/words.hpp"

namespace htseries::engine {

/// Where engines save their work, as arrays of words under keys of letters, digits, '-' and '_'. Every rank may use
/// it, and a record appears whole or not at all.
class CheckpointLog {
 public:
  CheckpointLog() = default;
  CheckpointLog(const CheckpointLog&) = delete;
  CheckpointLog& operator=(const CheckpointLog&) = delete;
  virtual ~CheckpointLog() = default;

  virtual void write(const std::string& key, const Words& words) = 0;

  /// Nothing if the record is missing or damaged.
  virtual std::optional<Words> read(const std::string& key) = 0;

  /// Sorted.
  virtual std::vector<std::string> keys(const std::string& prefix) = 0;
  virtual void erase(const std::string& key) = 0;

  /// Lets `status` know how far the run is. Rank 0 calls it often.
  virtual void report(const support::Progress& progress) = 0;
};

/// Keeps nothing, for work that is too short to resume.
class NoLog : public CheckpointLog {
 public:
  void write(const std::string& /*key*/, const Words& /*words*/) override {}
  std::optional<Words> read(const std::string& /*key*/) override { return std::nullopt; }
  std::vector<std::string> keys(const std::string& /*prefix*/) override { return {}; }
  void erase(const std::string& /*key*/) override {}
  void report(const support::Progress& /*progress*/) override {}
};

}  // namespace htseries::engine
