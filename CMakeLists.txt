cmake_minimum_required(VERSION 3.20)
project(accession VERSION 0.1.0 DESCRIPTION "Loads publication metadata from Kafka into PostgreSQL" LANGUAGES C)

option(ACCESSION_TESTS "Build the unit tests" OFF)
option(ACCESSION_WERROR "Treat warnings as errors" OFF)
option(ACCESSION_CRASH_POINTS "Build in the crash points that the fault tests use" OFF)
option(ACCESSION_FUZZ "Build the fuzz targets (needs clang)" OFF)
set(ACCESSION_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo)
endif()
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g")
set(CMAKE_C_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wmissing-prototypes -Wstrict-prototypes
                    -Wno-missing-field-initializers -fstack-protector-strong)
add_link_options(-pie LINKER:-z,relro,-z,now,--as-needed)
if(ACCESSION_WERROR)
  add_compile_options(-Werror)
endif()
if(ACCESSION_CRASH_POINTS)
  add_compile_definitions(ACCESSION_CRASH_POINTS)
endif()
if(ACCESSION_SANITIZE)
  add_compile_options(-O1 -fsanitize=${ACCESSION_SANITIZE} -fno-sanitize-recover=undefined -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${ACCESSION_SANITIZE})
elseif(NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  add_compile_definitions(_FORTIFY_SOURCE=2)
endif()
if(ACCESSION_FUZZ)
  # The stack's depth varies with its random address, which would keep a seeded run from repeating itself.
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(COMMON REQUIRED IMPORTED_TARGET
                  glib-2.0 jansson libpq libxml-2.0 libcurl libarchive libcrypto yaz zlib)
pkg_check_modules(DAEMON REQUIRED IMPORTED_TARGET rdkafka yaml-0.1 libsystemd libmicrohttpd)
pkg_get_variable(ISO_CODES_PREFIX iso-codes prefix)
find_library(CSV_LIBRARY csv REQUIRED)

# SQL, migrations and XML schemas travel inside the binary: see common/base/embedded.h.
file(GLOB_RECURSE EMBEDDED CONFIGURE_DEPENDS common/*.sql daemon/*.sql migrations/*.sql config/schemas/*.xsd)
add_custom_command(OUTPUT embedded.c
                   COMMAND ${CMAKE_COMMAND} "-DFILES=${EMBEDDED}" -DOUTPUT=embedded.c
                           -P ${PROJECT_SOURCE_DIR}/config/embed.cmake
                   DEPENDS ${EMBEDDED} config/embed.cmake VERBATIM)

file(GLOB_RECURSE COMMON_SOURCES CONFIGURE_DEPENDS common/*.c)
add_library(accession_common STATIC ${COMMON_SOURCES} embedded.c)
target_include_directories(accession_common PUBLIC common)
target_compile_definitions(accession_common PUBLIC ACCESSION_VERSION="${PROJECT_VERSION}"
                           PRIVATE ISO_CODES_FOLDER="${ISO_CODES_PREFIX}/share/iso-codes/json")
target_link_libraries(accession_common PUBLIC PkgConfig::COMMON ${CSV_LIBRARY} Threads::Threads m)

file(GLOB_RECURSE DAEMON_SOURCES CONFIGURE_DEPENDS daemon/*.c)
list(FILTER DAEMON_SOURCES EXCLUDE REGEX "daemon/main\\.c$")
add_library(accession_daemon STATIC ${DAEMON_SOURCES})
target_include_directories(accession_daemon PUBLIC daemon)
target_link_libraries(accession_daemon PUBLIC accession_common PkgConfig::DAEMON)

add_executable(accession daemon/main.c)
target_link_libraries(accession PRIVATE accession_daemon)
if(ACCESSION_SANITIZE MATCHES thread)
  target_sources(accession PRIVATE tests/sanitizers/visible_locks.c)
endif()

if(ACCESSION_TESTS)
  enable_testing()
  pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
  file(GLOB UNIT_SUPPORT CONFIGURE_DEPENDS tests/unit/support/*.c)
  add_library(unit_support STATIC ${UNIT_SUPPORT})
  target_link_libraries(unit_support PUBLIC accession_daemon PkgConfig::CMOCKA)
  file(GLOB UNIT_TESTS CONFIGURE_DEPENDS tests/unit/test_*.c)
  foreach(source IN LISTS UNIT_TESTS)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY unit)
    target_link_libraries(${name} PRIVATE unit_support)
    add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endif()
if(ACCESSION_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

include(config/packaging.cmake OPTIONAL)
