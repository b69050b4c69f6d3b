# `cmake --install`, and the Debian package that `cpack` makes.

install(TARGETS accession RUNTIME DESTINATION bin)
install(FILES systemd/accession.sysusers DESTINATION lib/sysusers.d RENAME accession.conf)
install(FILES systemd/accession.catalog DESTINATION lib/systemd/catalog)
install(FILES config/package/accession.1 DESTINATION share/man/man1)
install(FILES config/package/completion.bash DESTINATION share/bash-completion/completions RENAME accession)
install(DIRECTORY config/schemas config/monitoring DESTINATION share/accession)
install(DIRECTORY docs/ DESTINATION share/doc/accession PATTERN *.md EXCLUDE)
install(CODE "set(SOURCE [[${PROJECT_SOURCE_DIR}]])
              set(SCRATCH [[${PROJECT_BINARY_DIR}/installing]])")
install(SCRIPT config/package/install.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_CONTACT "Accession maintainers <root@localhost>" CACHE STRING "The package's Maintainer field")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Accession reads tickets from Apache Kafka, loads the books, serials and MARC
records that each one names in a single PostgreSQL transaction, and publishes
a result or an error event.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "iso-codes, procps, systemd | systemd-standalone-sysusers | systemd-sysusers")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS postgresql)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/config/package/)
include(CPack)
