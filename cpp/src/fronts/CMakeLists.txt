wolfcore_sources(nondominated_set.cpp pareto_archive.cpp thinning.cpp)
