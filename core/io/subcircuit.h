/* SPICE subcircuits of R, L, C and K, as vendors supply them. */
#pragma once

#include "core/model/part.h"

#define QL_MAX_NETLIST_BYTES (16 << 20)

/*
 * `name` may be NULL if one subcircuit is used by no other. `pins` names device L, device N, mains L and mains
 * N, and then any pins to tie to earth; NULL takes them in the subcircuit's own order, and says so in a note.
 */
QlPart *ql_part_read_subcircuit(const QlFile *file, const char *name, const char *const *pins, GError **error);
