#include "driver/engines.hpp"

#include "engine/compressed/compressed.hpp"
#include "engine/hashed/hashed.hpp"
#include "engine/hypergraphs/hypergraphs.hpp"

namespace htseries::driver {

Engines all_engines() {
  return {std::make_shared<engine::compressed::CompressedEngine>(), std::make_shared<engine::hashed::HashedEngine>(),
          std::make_shared<engine::hypergraphs::HypergraphEngine>()};
}

std::string engine_libraries() { return "nauty " + engine::graphs::nauty_version(); }

}  // namespace htseries::driver
