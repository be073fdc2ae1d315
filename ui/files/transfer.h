/* Loading or saving a project, as the job of a worker. */
#pragma once

#include "core/project/lesson.h"
#include "ui/worker.h"

/* The request, and then its result. */
typedef struct {
    GFile *file;
    QlProject *project; /* NULL asks for a load */
    QlLesson *lesson;
    /* Of the file's contents. A save that has one is only made if the file still has it, or is gone. */
    char *stamp;
    bool has_conflict; /* and otherwise this is set */
    guint opening;     /* the owner's count of the projects that it has opened */
    GError *error;
} QlTransfer;

/* `project` and `stamp` may be NULL. */
QlTransfer *ql_transfer_new(GFile *file, const QlProject *project, const char *stamp);
void ql_transfer_free(void *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlTransfer, ql_transfer_free)

/* The `compute` of a QlJobKind. */
void *ql_transfer_run(const void *data, QlSolver *solver, QlProgress *progress);
