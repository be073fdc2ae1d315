/* The options of commands that read a table. */
#pragma once

#include "app/cli/command.h"
#include "core/io/table/spectrum.h"

typedef struct {
    char *unit, *frequency_unit, *decimal, *probe_dbohm, *sheet, *column;
} QlTableFlags;

/* Entries for a list of GOptionEntry. */
/* clang-format off */
#define QL_TABLE_OPTION_ENTRIES(flags) \
    {"unit", 0, 0, G_OPTION_ARG_FILENAME, &(flags).unit, \
     N_("The unit of the values, if the file does not state it"), "dBm|dBuV|ohm|..."}, \
    {"frequency-unit", 0, 0, G_OPTION_ARG_STRING, &(flags).frequency_unit, \
     N_("The unit of the frequencies, likewise"), "Hz|kHz|MHz|GHz"}, \
    {"decimal", 0, 0, G_OPTION_ARG_STRING, &(flags).decimal, \
     N_("The decimal mark, where the file leaves it open"), "point|comma"}, \
    {"sheet", 0, 0, G_OPTION_ARG_FILENAME, &(flags).sheet, N_("The sheet of a workbook"), "NAME"}, \
    {"column", 0, 0, G_OPTION_ARG_FILENAME, &(flags).column, \
     N_("The column of an impedance or a correction, among several"), "TITLE"}, \
    {"probe-dbohm", 0, 0, G_OPTION_ARG_STRING, &(flags).probe_dbohm, \
     N_("The levels come from a current probe with this factor"), "DB"}
/* clang-format on */

void ql_table_flags_clear(QlTableFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlTableFlags, ql_table_flags_clear)

/* Loads a file, with the choices that the flags make. */
QlScanRecipe *ql_call_load_recipe(QlCall *call, const char *path, const QlTableFlags *flags);
