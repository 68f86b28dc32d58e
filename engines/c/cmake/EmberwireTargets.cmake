# Defines Emberwire::Shared and Emberwire::Static. `import` counts only on Windows.
function(emberwire_import include_dir shared import static system_libraries)
  add_library(Emberwire::Shared SHARED IMPORTED)
  set_target_properties(Emberwire::Shared PROPERTIES
    IMPORTED_LOCATION "${shared}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")
  if(WIN32)
    set_target_properties(Emberwire::Shared PROPERTIES IMPORTED_IMPLIB "${import}")
  endif()

  separate_arguments(system_libraries)
  list(FILTER system_libraries EXCLUDE REGEX "^/defaultlib:")
  add_library(Emberwire::Static STATIC IMPORTED)
  set_target_properties(Emberwire::Static PROPERTIES
    IMPORTED_LOCATION "${static}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
    INTERFACE_LINK_LIBRARIES "${system_libraries}")
endfunction()
