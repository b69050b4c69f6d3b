# Installs the settings, the units and the manual's pages. It runs at install time, since `cmake --install --prefix` may
# change the paths in them.

if(CMAKE_INSTALL_PREFIX MATCHES "^/usr(/local)?/?$")
  set(settings /etc/accession)
else()
  get_filename_component(settings "${CMAKE_INSTALL_PREFIX}/etc/accession" ABSOLUTE)
endif()
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}" ABSOLUTE)

if(EXISTS "$ENV{DESTDIR}${settings}/accession.yaml")
  message(STATUS "Keeping: $ENV{DESTDIR}${settings}/accession.yaml")
else()
  file(INSTALL "${SOURCE}/config/accession.yaml" DESTINATION "${settings}"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
endif()

function(install_text text name folder)
  file(WRITE "${SCRATCH}/${name}" "${text}")
  file(INSTALL "${SCRATCH}/${name}" DESTINATION "${prefix}/${folder}"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
  # file(INSTALL) adds to this list, from which install_manifest.txt is written.
  set(CMAKE_INSTALL_MANIFEST_FILES "${CMAKE_INSTALL_MANIFEST_FILES}" PARENT_SCOPE)
endfunction()

foreach(name accession.service accession-gc.service accession-gc.timer
             accession-verify.service accession-verify.timer)
  file(READ "${SOURCE}/systemd/${name}" unit)
  string(REPLACE " /etc/accession/" " ${settings}/" unit "${unit}")
  string(REPLACE "=/usr/bin/accession" "=${prefix}/bin/accession" unit "${unit}")
  install_text("${unit}" "${name}" lib/systemd/system)
endforeach()

# A link into the checkout leads to the installed file, or else becomes the name of the source. Every page but the index
# lies one folder below docs, and the index links only to pages.
file(GLOB_RECURSE pages RELATIVE "${SOURCE}/docs" "${SOURCE}/docs/*.md")
foreach(path IN LISTS pages)
  file(READ "${SOURCE}/docs/${path}" page)
  string(REPLACE "](../../config/schemas/" "](${prefix}/share/accession/schemas/" page "${page}")
  string(REPLACE "](../../config/accession.yaml" "](${settings}/accession.yaml" page "${page}")
  string(REPLACE "](../../CHANGELOG.md" "](../CHANGELOG.md" page "${page}")
  string(REGEX REPLACE "\\[[^][]*]\\(\\.\\./\\.\\./([^)]*)\\)" "`\\1`" page "${page}")
  get_filename_component(name "${path}" NAME)
  get_filename_component(folder "share/doc/accession/${path}" DIRECTORY)
  install_text("${page}" "${name}" "${folder}")
endforeach()
file(READ "${SOURCE}/CHANGELOG.md" page)
string(REPLACE "](docs/" "](" page "${page}")
install_text("${page}" CHANGELOG.md share/doc/accession)
file(REMOVE_RECURSE "${SCRATCH}")
