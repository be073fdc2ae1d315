/* Measured data behind a stage or a branch, with what is needed to read it again. */
#pragma once

#include "core/model/file.h"
#include "core/network/impedance.h"
#include "core/network/modal.h"

typedef struct {
    QlFile *file;
    GPtrArray *notes;

    QlModalNetwork *network; /* a four-port filter, or the two-port of a device or mains */

    QlImpedance *impedance; /* or a two-terminal part */
    QlFixture fixture;
    QlTableOptions table;
} QlPart;

QL_DECLARE_SHARED(QlPart, ql_part)

QlPart *ql_part_new(const QlFile *file);
QlSpan ql_part_span(const QlPart *part);
