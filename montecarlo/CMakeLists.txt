filapol_layer(montecarlo
  ensemble.cpp
  fast_walk.cpp
  paper_walk.cpp
  plan.cpp
  random.cpp
  reflection.cpp
  simulation.cpp
  statistics.cpp)
target_link_libraries(filapol_montecarlo PUBLIC filapol_model Boost::headers PRIVATE Threads::Threads)
target_include_directories(filapol_montecarlo SYSTEM PRIVATE "${RANDOM123_INCLUDE_DIR}")
target_compile_options(filapol_montecarlo PRIVATE -fno-math-errno)
