#include <csignal>

#include "app/command.hpp"
#include "parallel/communicator.hpp"
#include "support/log.hpp"

int main(int argc, char** argv) {
  using namespace htseries;
  std::signal(SIGXFSZ, SIG_IGN);  // a file over its size limit then fails like one on a full disk
  try {
    const support::Status status = app::dispatch(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw Failure("standard output cannot be written; is the disk full?");
    return status;
  } catch (const std::exception&) {
    const auto error = parallel::current_error();
    if (parallel::Session::launcher_rank() == 0) support::print_error(error.what());
    return error.status();
  }
}
