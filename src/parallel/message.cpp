#include "parallel/message.hpp"

#include <mpi.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <sstream>

#include "parallel/communicator.hpp"
#include "support/deadline.hpp"

namespace htseries::parallel {

template <class Archive>
void serialize(Archive& archive, Message& message, unsigned /*version*/) {
  archive& message.kind& message.number& message.words& message.text;
}

Words encode(const Message& message) {
  std::ostringstream stream;
  boost::archive::binary_oarchive(stream, boost::archive::no_header) << message;
  WordWriter out;
  out.put_text(stream.str());
  return std::move(out.words());
}

Message decode(const Words& words) {
  std::istringstream stream(WordReader(words).get_text());
  Message message;
  boost::archive::binary_iarchive(stream, boost::archive::no_header) >> message;
  return message;
}

// A message goes in full pieces and ends with a shorter one, which may be empty.
void send(const Message& message, int rank, Channel channel) {
  const Words words = encode(message);
  const support::Stopwatch watch;
  for (Word at = 0; at <= words.size(); at += piece_size) {
    const auto count = static_cast<int>(std::min<Word>(piece_size, words.size() - at));
    MPI_Send(words.data() + at, count, MPI_UINT64_T, rank, static_cast<int>(channel), MPI_COMM_WORLD);
  }
  Communicator::count_sent(words.size() * sizeof(Word));
  Communicator::count_waited(watch.seconds());
}

Message receive(int rank, Channel channel) {
  const support::Stopwatch watch;
  Words words;
  for (int count = piece_size; count == piece_size;) {
    MPI_Status status;
    MPI_Probe(rank, static_cast<int>(channel), MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_UINT64_T, &count);
    words.resize(words.size() + count);
    MPI_Recv(words.data() + words.size() - count, count, MPI_UINT64_T, rank, static_cast<int>(channel), MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
  }
  Communicator::count_waited(watch.seconds());
  return decode(words);
}

std::optional<int> waiting_sender(Channel channel) {
  // Open MPI looks before it makes progress, so a message that has just come is seen by the second call.
  for (int attempt = 0; attempt < 2; ++attempt) {
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, static_cast<int>(channel), MPI_COMM_WORLD, &found, &status);
    if (found != 0) return status.MPI_SOURCE;
  }
  return std::nullopt;
}

}  // namespace htseries::parallel
