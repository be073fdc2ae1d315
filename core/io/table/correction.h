/* Tables of dB for what lies between the terminals and the analyser. */
#pragma once

#include "core/io/table/sheet.h"
#include "core/model/scan.h"

/* The dB to add to a reading, in the trace's `dbuv`. Settles a sign that was left to be detected. */
QlTrace *ql_correction_read(QlCorrection *correction, GPtrArray *notes, GError **error);

/* Corrects every trace of a scan that is being built. Points outside the table are dropped, with a note. */
bool ql_correction_apply(QlCorrection *correction, QlScan *scan, GError **error);
/* The column that a correction is read from; borrowed. NULL with an error. */
const QlSeries *ql_correction_series(const QlSheet *sheet, QlTableOptions *options, GError **error);
