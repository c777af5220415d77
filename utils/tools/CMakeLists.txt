# The code that only the tools use, which their tests and the benchmark take too. The programs
# themselves are declared beside the examples, where ns-3 looks for them.
foreach(folder fit floods site)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_library(orchard-${folder}-code OBJECT EXCLUDE_FROM_ALL ${sources})
  set_target_properties(orchard-${folder}-code PROPERTIES POSITION_INDEPENDENT_CODE ON ${orchard_unity})
  target_link_libraries(orchard-${folder}-code PRIVATE ${orchard_library})
  target_compile_options(orchard-${folder}-code PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
