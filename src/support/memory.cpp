#include "support/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string>

#include "support/text.hpp"

namespace htseries::support {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number behind `label` in a text file, or its first number if the label is empty.
double number_in(const std::string& path, const std::string& label) {
  std::ifstream file(path);
  std::string word;
  while (!label.empty() && file >> word && word != label) {
  }
  file >> word;
  return parse_double(word).value_or(unlimited);
}

double from_environment(const char* name, double otherwise) {
  const char* text = std::getenv(name);
  const double value = text != nullptr ? parse_double(text).value_or(0) : 0;
  return value > 0 ? value : otherwise;
}

}  // namespace

double memory_share(int processes) {
  constexpr double megabyte = 1024.0 * 1024.0;
  const double node =
      std::min({static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE)),
                1024 * number_in("/proc/meminfo", "MemAvailable:"), number_in("/sys/fs/cgroup/memory.max", ""),
                megabyte * from_environment("SLURM_MEM_PER_NODE", unlimited)});
  const double granted =
      megabyte * from_environment("SLURM_MEM_PER_CPU", unlimited) * from_environment("SLURM_CPUS_PER_TASK", 1);
  rlimit limit{};
  ::getrlimit(RLIMIT_AS, &limit);
  return std::min({node / processes, granted, static_cast<double>(limit.rlim_cur)});
}

double resident_memory() {
  const double kilobytes = number_in("/proc/self/status", "VmRSS:");
  return kilobytes < unlimited ? 1024 * kilobytes : 0;
}

double peak_memory() {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace htseries::support
