add_library(wolfcore_test_main OBJECT main.cpp)
target_link_libraries(wolfcore_test_main PUBLIC wolfcore wolfcore_internal)

function(wolfcore_test name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE wolfcore_test_main)
  add_test(NAME ${name} COMMAND ${name})
  if(portable IN_LIST WOLFCORE_PATHS)
    add_test(NAME ${name}-portable COMMAND ${name})
    set_tests_properties(${name}-portable PROPERTIES ENVIRONMENT WOLFCORE_SIMD=portable)
  endif()
endfunction()

wolfcore_test(wolfcore-tests fronts_test.cpp interface_test.cpp local_test.cpp matrix_test.cpp
  problems_test.cpp route_test.cpp state_test.cpp surrogate_test.cpp)
# It replaces operator new, as the sanitizers do, and with a function that Windows lacks.
if(NOT WIN32 AND NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  wolfcore_test(wolfcore-allocation-test allocation_test.cpp)
endif()
# It trusts the C library's fma, which mingw-w64 does not always round correctly.
if(portable IN_LIST WOLFCORE_PATHS AND NOT MINGW)
  add_executable(wolfcore-portable-test portable_test.cpp)
  target_link_libraries(wolfcore-portable-test PRIVATE wolfcore_test_main)
  target_compile_definitions(wolfcore-portable-test PRIVATE
    $<TARGET_PROPERTY:wolfcore_portable,COMPILE_DEFINITIONS>)
  add_test(NAME wolfcore-portable-test COMMAND wolfcore-portable-test)
endif()
