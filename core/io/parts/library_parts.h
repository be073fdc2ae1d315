/* What the readers of catalogues share. */
#pragma once

#include "core/model/library.h"

/* A part of that name with nothing stated; the caller owns its copy of the name. */
QlLibraryPart ql_library_part_blank(const char *name, const QlFile *source);
/* Gives the part the stage for a file of one model or measurement; `model` may name a subcircuit. */
bool ql_library_part_read(QlLibraryPart *part, const QlFile *file, const char *model, GError **error);
/* Adds each model of a SPICE library, or a fault for it. */
bool ql_library_add_models(QlLibrary *library, const QlFile *file, QlProgress *progress, GError **error);

bool ql_is_parts_table(const QlFile *file);
/* Adds each row, or a fault for it. */
bool ql_library_add_table(QlLibrary *library, const QlFile *file, GError **error);

/* Fills in what the part lacks from remarks such as "Rated current: 2 A", "310 VAC" or "class X2". */
void ql_library_part_take_ratings(QlLibraryPart *part, const char *remarks);
/* Whether they speak of a rating at all, understood or not. */
bool ql_remarks_mention_ratings(const char *remarks);
