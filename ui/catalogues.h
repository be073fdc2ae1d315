/* The catalogues that the user has added, which are remembered between projects. Signal: "changed". */
#pragma once

#include "core/model/library.h"
#include "ui/worker.h"

#define QL_TYPE_CATALOGUES (ql_catalogues_get_type())
G_DECLARE_FINAL_TYPE(QlCatalogues, ql_catalogues, QL, CATALOGUES, GObject)

/* Borrowed. The first call starts to read them. */
QlCatalogues *ql_catalogues_get(void);

/* One that is there already is read again. */
void ql_catalogues_add(QlCatalogues *self, GFile *location);
void ql_catalogues_remove(QlCatalogues *self, guint index);

/* Borrowed until the next change: a QlLibrary for each, and all of them as one. */
const GPtrArray *ql_catalogues_each(QlCatalogues *self);
const QlLibrary *ql_catalogues_all(QlCatalogues *self);
/* The worker that reads them. */
QlWorker *ql_catalogues_worker(QlCatalogues *self);
