wolfcore_sources(predict.cpp)
wolfcore_lane_sources(nearest.cpp)
