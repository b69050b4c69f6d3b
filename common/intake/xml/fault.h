/* Says what libxml2 found wrong, in words for the person who wrote the file. */
#pragma once

#include "base/problems.h"

#include <libxml/xmlerror.h>

/* `at_end` says that the parser had come to the end of the file. No content is quoted, as it may be private. */
void xml_fault_report(const xmlError *fault, bool at_end, Place place, Problems *problems);
