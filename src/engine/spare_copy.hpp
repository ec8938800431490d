#pragma once

#include "engine/checkpoint_log.hpp"

// For a record without which no other could be trusted, so that its damage would cost all finished units.

namespace htseries::engine {

inline void write_with_spare(CheckpointLog& log, const std::string& key, const Words& words) {
  log.write(key, words);
  log.write(key + "-spare", words);
}

/// Reads either copy, and mends the other.
inline std::optional<Words> read_with_spare(CheckpointLog& log, const std::string& key) {
  const auto first = log.read(key);
  const auto spare = log.read(key + "-spare");
  if (first && first != spare) log.write(key + "-spare", *first);
  if (spare && !first) log.write(key, *spare);
  return first ? first : spare;
}

}  // namespace htseries::engine
