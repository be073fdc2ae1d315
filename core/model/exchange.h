/* A real part in the place of a stage. */
#pragma once

#include "core/model/project.h"

/* The kind and the values of any stage: as stated, or read off its data. */
QlTraits ql_stage_traits(const QlStage *stage);
/* Where a two-terminal part would sit that does the stage's job; in each line for any stage with four pins. */
QlPartPlace ql_stage_place(const QlStage *stage);
/* The values that were read off a single part, as a lumped stage; for any other stage, itself. It borrows. */
QlStage ql_stage_stand_in(const QlStage *stage);
/* How many pieces have to be ordered for it. */
int ql_stage_pieces(const QlStage *stage);

/* Whether the ratings, as far as they are stated, cover the load current and the mains of these settings. */
bool ql_article_bears_current(const QlArticle *article, const double *settings);
bool ql_article_bears_voltage(const QlArticle *article, const double *settings);
/* Adds a note for each stage of the filter whose ratings do not. */
void ql_note_exceeded_ratings(const QlProject *project, GPtrArray *notes);
/* "2 A, 250 V", as a new text that may be empty. */
char *ql_article_ratings(const QlArticle *article);

/* Puts `stage`, whose part it takes, in the place of `old`. Its designator, its switches and its bleeder stay.
 */
void ql_stage_exchange(QlStage *old, QlStage stage);
/* Whether one of the device's scans was taken with this very part. */
bool ql_project_has_scanned(const QlProject *project, const QlStage *stage);
/*
 * The same for a better description of the part with that id. The scans that were taken with it get the
 * description too, since nothing about the product has changed.
 */
bool ql_project_describe_stage(QlProject *project, guint id, QlStage stage, GError **error);
