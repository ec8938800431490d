#include <fmt/format.h>

#include "algebra/matrix_algebra.hpp"
#include "app/command.hpp"
#include "driver/plan.hpp"
#include "parallel/communicator.hpp"
#include "store/h5_file.hpp"
#include "version.hpp"

namespace htseries::app {

std::string program_version() { return fmt::format("htseries {} ({})", build::version, build::commit); }

std::string full_version() {
  return fmt::format("{}\n{}\nFLINT {}\nHDF5 {}\n{}\n{}\nkernel: {}\n", program_version(),
                     parallel::Session::library_version(), algebra::flint_version(), store::H5File::library_version(),
                     driver::nauty_version(), build::libraries, algebra::default_kernel().name);
}

}  // namespace htseries::app
