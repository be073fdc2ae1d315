/* Made-up catalogues in the style of makers' SPICE libraries. */
#pragma once

#include "tests/support/support.h"

/*
 * Writes about `count` capacitors, chokes and inductors with their ratings, and a table of their prices, into a
 * new folder of that name in the scratch folder. Returns its path.
 */
const char *write_catalogue(const char *name, int count, guint32 seed);
/* A subcircuit with the pins a, b, c and d: an LC ladder of that many sections in each line. A new text. */
char *ladder_subcircuit(int sections);
