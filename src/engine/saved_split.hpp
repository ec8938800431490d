#pragma once

#include <fmt/format.h>

#include <functional>

#include "engine/engine.hpp"

namespace htseries::engine {

/// The first job's plan, since all other records depend on it. Its first word is the split. It is kept twice, because
/// its damage would cost all finished units. Collective; rank 0 calls `choose` if there is none yet.
inline Words saved_split(Run& run, const std::string& key, const std::function<Words()>& choose) {
  Words words;
  run.world.on_root([&] {
    const auto first = run.log.read(key);
    const auto spare = run.log.read(key + "-spare");
    words = first ? *first : spare ? *spare : choose();
    if (!first) run.log.write(key, words);
    if (spare != words) run.log.write(key + "-spare", words);
    if ((first || spare) && run.resources.split > 0 && words.at(0) != static_cast<Word>(run.resources.split)) {
      throw InputError(fmt::format(
          "the checkpoint's work is split at {0}; give `split={0}` or none, or choose another `checkpoint`", words[0]));
    }
  });
  run.world.broadcast(words);
  return words;
}

}  // namespace htseries::engine
