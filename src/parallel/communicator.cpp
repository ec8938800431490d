#include "parallel/communicator.hpp"

#include <mpi.h>

#include <algorithm>
#include <limits>

#include "parallel/message.hpp"
#include "support/deadline.hpp"
#include "support/text.hpp"

namespace htseries::parallel {
namespace {

double total_sent = 0;
double total_waited = 0;

/// Counts its lifetime as waiting.
struct Waiting {
  ~Waiting() { total_waited += watch.seconds(); }
  support::Stopwatch watch;
};

double reduce(double mine, MPI_Op operation) {
  const Waiting waiting;
  MPI_Allreduce(MPI_IN_PLACE, &mine, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
  return mine;
}

/// The start of each rank's words, and their total at the end.
std::vector<int> starts_of(const std::vector<Word>& counts) {
  std::vector<int> starts{0};
  for (const Word count : counts) {
    require(count <= static_cast<Word>(std::numeric_limits<int>::max() - starts.back()), "a round fits MPI's counts");
    starts.push_back(starts.back() + static_cast<int>(count));
  }
  return starts;
}

const char* launcher_variable() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const char* value = std::getenv(name)) return value;
  }
  return nullptr;
}

}  // namespace

SharedError current_error() {
  try {
    throw;
  } catch (const SharedError& error) {
    return error;
  } catch (const support::Stopped& error) {
    return {support::stopped, error.what()};
  } catch (const InputError& error) {
    return {support::bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {support::failed,
            "out of memory; give each rank more and run again, which goes on from the last checkpoint"};
  } catch (const std::exception& error) {
    return {support::failed, error.what()};
  }
}

double Communicator::bytes_sent() { return total_sent; }
void Communicator::count_sent(std::size_t bytes) { total_sent += static_cast<double>(bytes); }
double Communicator::seconds_waited() { return total_waited; }
void Communicator::count_waited(double seconds) { total_waited += seconds; }

double Communicator::max(double mine) const { return size_ == 1 ? mine : reduce(mine, MPI_MAX); }
double Communicator::sum(double mine) const { return size_ == 1 ? mine : reduce(mine, MPI_SUM); }

void Communicator::broadcast_from(int root, Words& words) const {
  if (size_ == 1) return;
  const Waiting waiting;
  Word count = words.size();
  MPI_Bcast(&count, 1, MPI_UINT64_T, root, MPI_COMM_WORLD);
  words.resize(count);
  for (Word at = 0; at < count; at += piece_size) {
    MPI_Bcast(&words[at], static_cast<int>(std::min(piece_size, count - at)), MPI_UINT64_T, root, MPI_COMM_WORLD);
  }
  if (rank_ == root) count_sent(count * sizeof(Word) * (size_ - 1));
}

void Communicator::broadcast(Words& words) const { broadcast_from(0, words); }

void Communicator::broadcast(std::string& text) const {
  WordWriter out;
  out.put_text(text);
  broadcast(out.words());
  text = WordReader(out.words()).get_text();
}

std::vector<Words> Communicator::gather(const Words& mine) const {
  if (!is_root()) {
    send({.kind = Message::Kind::result, .words = mine}, 0, Channel::gather);
    return {};
  }
  std::vector<Words> all{mine};
  for (int source = 1; source < size_; ++source) all.push_back(receive(source, Channel::gather).words);
  return all;
}

Words Communicator::all_to_all(const std::vector<Words>& outgoing) const {
  if (size_ == 1) return outgoing[0];
  Words sent;
  std::vector<Word> sent_counts;
  for (const Words& words : outgoing) {
    sent_counts.push_back(words.size());
    sent.insert(sent.end(), words.begin(), words.end());
  }
  count_sent((sent.size() - outgoing[rank_].size()) * sizeof(Word));
  const Waiting waiting;
  std::vector<Word> received_counts(size_);
  MPI_Alltoall(sent_counts.data(), 1, MPI_UINT64_T, received_counts.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD);
  const auto sent_starts = starts_of(sent_counts);
  const auto received_starts = starts_of(received_counts);
  Words received(received_starts.back());
  const std::vector<int> sending(sent_counts.begin(), sent_counts.end());
  const std::vector<int> receiving(received_counts.begin(), received_counts.end());
  MPI_Alltoallv(sent.data(), sending.data(), sent_starts.data(), MPI_UINT64_T, received.data(), receiving.data(),
                received_starts.data(), MPI_UINT64_T, MPI_COMM_WORLD);
  return received;
}

void Communicator::together(const std::function<void()>& work) const {
  Message verdict;
  try {
    work();
  } catch (const std::exception&) {
    const SharedError error = current_error();
    verdict = {.kind = Message::Kind::error, .number = static_cast<Word>(error.status()), .text = error.what()};
  }
  const int first = size_ - static_cast<int>(max(verdict.kind == Message::Kind::error ? size_ - rank_ : 0));
  if (first == size_) return;
  Words words = encode(verdict);
  broadcast_from(first, words);
  verdict = decode(words);
  if (verdict.number == support::stopped) throw support::Stopped();
  throw SharedError(static_cast<support::Status>(verdict.number), verdict.text);
}

// Started alone, Open MPI would launch a daemon that listens on the network, to no purpose for a single rank.
Session::Session() : started_(launcher_variable() != nullptr) {
  if (!started_) {
    const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
    if (tasks != nullptr && support::parse_double(tasks).value_or(1) > 1) {
      throw InputError("srun has started several tasks without MPI; use 'srun --mpi=pmix'");
    }
    return;
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &world_.rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &world_.size_);
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &world_.ranks_on_node_);
  MPI_Comm_free(&node);
}

Session::~Session() {
  if (!started_) return;
  // The launcher kills all ranks once one ends with an error, so nothing may be left to print after this.
  std::fflush(nullptr);
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
}

void Session::abort(support::Status status) const {
  std::fflush(nullptr);
  if (started_) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

int Session::launcher_rank() {
  const char* rank = launcher_variable();
  return rank == nullptr ? 0 : static_cast<int>(support::parse_double(rank).value_or(0));
}

std::string Session::library_version() {
  std::string version(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  return version.substr(0, version.find_first_of(std::string_view(",\n\0", 3)));
}

}  // namespace htseries::parallel
