/* Linear SPICE subcircuits, as makers supply them. */
#pragma once

#include "core/io/spice/deck.h"
#include "core/model/part.h"

typedef struct {
    const QlFile *file;
    const char *name;          /* may be NULL if one subcircuit is used by no other */
    const GPtrArray *included; /* optional: QlFile, to use instead of those beside the file */
} QlModelChoice;

/* Whether a line of the file begins a subcircuit, or the file says that it is an encrypted library. */
bool ql_is_spice_model(const QlFile *file);

/*
 * Each gives a new part, or NULL with an error. `pins` names device L, device N, mains L and mains N, and then
 * any pins to tie to earth; with NULL they are found from the circuit, and a note says how.
 */
QlPart *ql_part_read_subcircuit(QlModelChoice model, const char *const *pins, GError **error);
/* The part has the impedance of a model with two pins. */
QlPart *ql_part_read_two_pin(QlModelChoice model, GError **error);
/* The same subcircuit with its first four pins, as ports 0 to 3, wired so. */
QlPart *ql_part_rewire(const QlPart *part, QlPortMap map, GError **error);

/* A library that is open, so that many of its models can be read, on any thread. */
typedef struct {
    QlFile *file;
    QlDefinition *deck;
    GPtrArray *included; /* QlFile */
    GPtrArray *unused;   /* QlDefinition: those that no other calls; at least one */
} QlModels;

/* `included` is that of a QlModelChoice. NULL with an error. */
QlModels *ql_models_open(const QlFile *file, const GPtrArray *included, GError **error);
void ql_models_free(QlModels *models);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlModels, ql_models_free)
/* Borrowed: the one of that name, or with NULL the only unused one. */
const QlDefinition *ql_models_choose(const QlModels *models, const char *name, GError **error);
/* A new part of the kind that the number of pins calls for. */
QlPart *ql_models_read(const QlModels *models, const QlDefinition *definition, GError **error);
