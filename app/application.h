#pragma once

#include <adwaita.h>

AdwApplication *ql_application_new(void);
