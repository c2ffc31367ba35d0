wolfcore_sources(nondominated_set.cpp pareto_archive.cpp thinning.cpp)
wolfcore_lane_sources(columns.cpp)
