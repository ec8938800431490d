#pragma once

#include <optional>
#include <string>

#include "support/words.hpp"

namespace htseries::parallel {

/// The most words in one call to MPI.
constexpr Word piece_size = Word{1} << 26;

/// What ranks tell each other, apart from the bulk data of an exchange. Boost.Serialization carries it.
struct Message {
  enum class Kind { ready, unit, result, stop, finish, error };

  Kind kind = Kind::ready;
  Word number = 0;
  Words words{};
  std::string text{};
};

/// MPI's tags, which keep unrelated conversations apart.
enum class Channel { gather = 1, queue, notice };

Words encode(const Message& message);
Message decode(const Words& words);

void send(const Message& message, int rank, Channel channel);
Message receive(int rank, Channel channel);

/// A rank whose message is waiting, if there is one.
std::optional<int> waiting_sender(Channel channel);

}  // namespace htseries::parallel
