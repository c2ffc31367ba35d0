wolfcore_sources(benchmarks.cpp emissions.cpp)
