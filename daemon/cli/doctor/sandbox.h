/* The part of `doctor` that holds the settings' paths against the sandbox of the installed unit, if there is one. */
#pragma once

#include "cli/doctor/findings.h"
#include "settings/settings.h"

void doctor_check_sandbox(const Settings *settings, json_t *findings);
