# Each *_test.cpp is a program whose main returns boost::report_errors(). It uses the BOOST_TEST
# macros of <boost/core/lightweight_test.hpp>, which compile in a moment.
file(GLOB_RECURSE TEST_SOURCES CONFIGURE_DEPENDS *_test.cpp)
foreach(source IN LISTS TEST_SOURCES)
  cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE name)
  cmake_path(REMOVE_EXTENSION name)
  string(REPLACE "/" "_" name "${name}")
  add_executable(${name} "${source}")
  target_include_directories(${name} PRIVATE .)
  target_link_libraries(${name} PRIVATE mclpif_core)
  target_precompile_headers(${name} REUSE_FROM mclpif_core)
  # A precompiled header fits only code that is compiled with the same options.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  target_compile_options(${name} PRIVATE -fPIC)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300)
endforeach()
