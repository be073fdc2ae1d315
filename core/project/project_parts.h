/* The pieces of a project file, each with its reader beside its writer. Private to core/project. */
#pragma once

#include "core/io/table/spectrum.h"
#include "core/model/project.h"
#include "core/project/archive.h"

/* The keys of ql_table_options_from_json(). */
#define QL_TABLE_KEYS "unit frequency_unit decimal sheet column"

bool ql_table_options_from_json(const QlArchive *archive, QlValue object, QlTableOptions *options,
                                GError **error);
void ql_table_options_to_json(JsonBuilder *builder, const QlTableOptions *options);

/* One scan or a list of them, appended to `scans`. */
bool ql_scans_from_json(QlArchive *archive, QlValue value, QlScanPurpose purpose, GPtrArray *scans,
                        GError **error);
void ql_scans_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const GPtrArray *scans);

bool ql_stages_from_json(QlArchive *archive, QlValue list, GArray *stages, GError **error);
void ql_stages_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const GArray *stages);

/* A two-terminal part: an object with "file". */
QlPart *ql_impedance_part_from_json(QlArchive *archive, QlValue object, GError **error);
void ql_impedance_part_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const QlPart *part);

QlTerminal *ql_terminal_from_json(QlArchive *archive, QlValue object, bool is_device, GError **error);
void ql_terminal_to_json(QlArchive *archive, JsonBuilder *builder, const char *key, const QlTerminal *terminal);
