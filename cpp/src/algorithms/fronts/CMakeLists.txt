wolfcore_sources(members.cpp methods.cpp mogwo.cpp nsga2.cpp variation.cpp)
