# Unity builds. Most of the cost of a source file is in ns-3's headers and templates, which files
# that are compiled together pay only once.
#
# Joined files share one anonymous namespace. So that no file has to mind the names in another, a
# file joins only a batch whose private names it does not mention.

# Text without comments, and without the characters that split or join a CMake list.
function(orchard_plain_code text result)
  string(REGEX REPLACE "/\\*([^*]|\\*+[^*/])*\\*+/|// [^\n]*|//!<[^\n]*" "" text "${text}")
  string(REGEX REPLACE "[][;\\\\]" "=" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# The names that code in ns-3's style declares at namespace level.
function(orchard_declared_names code result)
  set(name "[A-Za-z_][A-Za-z0-9_]*")
  string(REGEX REPLACE "\n(struct|class|enum class|enum|using) (${name})" "\n\\2=" code "${code}")
  string(REGEX REPLACE "\n    ([A-Z][A-Z0-9_]*)(,| =| *\n})" "\n\\1=" code "${code}")
  string(REGEX REPLACE "\n[a-zA-Z][^\n=({]*[ &*](${name}) ?[=({]" "\n\\1=" code "${code}")
  string(REGEX MATCHALL "\n${name}[=(]" names "${code}")
  string(REGEX REPLACE "[\n=(]" "" names "${names}")
  list(REMOVE_ITEM names namespace static_assert template)
  set(${result} ${names} PARENT_SCOPE)
endfunction()

# The names in a source file's anonymous namespaces.
function(orchard_private_names text result)
  string(FIND "${text}" "\nnamespace\n{" first)
  set(names "")
  if(first GREATER -1)
    # Between two such namespaces this takes too much, which only keeps more files apart.
    string(FIND "${text}" "\n} // namespace\n" last REVERSE)
    math(EXPR length "${last} - ${first}")
    string(SUBSTRING "${text}" ${first} ${length} text)
    orchard_plain_code("${text}" code)
    orchard_declared_names("${code}" names)
  endif()
  set(${result} ${names} PARENT_SCOPE)
endfunction()

# Sorts the sources of a target into batches.
function(orchard_join_sources target)
  get_target_property(sources ${target} SOURCES)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  # NS_LOG_COMPONENT_DEFINE gives every file a static g_log.
  set_target_properties(${target} PROPERTIES
                        UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID g_log)
  foreach(source ${sources})
    file(READ ${source} text)
    orchard_plain_code("${text}" code)
    orchard_private_names("${text}" private)
    string(REGEX MATCHALL "[.]?[A-Za-z_][A-Za-z0-9_]*" words "${code}")
    list(REMOVE_DUPLICATES words)

    # A name that a header declares too is ambiguous as soon as any other file includes that.
    set(batch 0)
    foreach(name ${private})
      if(name IN_LIST orchard_public_names)
        set(batch "")
      endif()
    endforeach()
    if(batch STREQUAL "")
      continue()
    endif()
    set(taken "")
    foreach(word ${words})
      list(APPEND taken ${batches_with_${word}})
    endforeach()
    while(batch IN_LIST taken)
      math(EXPR batch "${batch} + 1")
    endwhile()
    foreach(name ${private})
      list(APPEND batches_with_${name} ${batch})
    endforeach()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${batch})
  endforeach()
endfunction()

set(orchard_public_names "")
foreach(header ${orchard_all_headers})
  file(READ ${header} text)
  orchard_plain_code("${text}" code)
  orchard_declared_names("${code}" names)
  list(APPEND orchard_public_names ${names})
endforeach()
