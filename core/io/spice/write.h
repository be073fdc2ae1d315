/* Netlists for ngspice and other SPICE programs. */
#pragma once

#include "core/model/project.h"

/* The filter as ".subckt filter device_l device_n mains_l mains_n", with earth as node 0. */
char *ql_spice_write_filter(const QlProject *project, GError **error);

/* Device, filter and mains with an AC analysis that prints the four levels. All have to be lumped. */
char *ql_spice_write_system(const QlProject *project, GError **error);
