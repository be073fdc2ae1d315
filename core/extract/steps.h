/* What several methods do alike. */
#pragma once

#include "core/extract/method.h"
#include "core/io/table/spectrum.h"

extern const QlParam ql_ports_param, ql_level_unit_param, ql_fixture_param;

/* NULL if an optional slot is empty. */
const QlFile *ql_job_file(const QlExtraction *job, int slot);

/* `ports` and `unit` are values of the two parameters above. */
QlPart *ql_job_read_four_port(const QlExtraction *job, const QlFile *file, double ports);
QlScan *ql_job_read_scan(const QlExtraction *job, const QlFile *file, QlScanPurpose purpose, double unit);
QlEmissions *ql_emissions_of_scan(const QlScan *scan, GError **error);
/* In L and N; a channel of modes needs phase for that. */
void ql_channel_lines_at(const QlChannel *channel, double hz, QlComplex volts[2]);

/* Makes `terminal` a measured one whose unfiltered noise is `emissions`, taken on `bench`, which may be NULL. A
 * note names each scan that these stand in for. */
bool ql_job_set_emissions(const QlExtraction *job, QlTerminal *terminal, const QlEmissions *emissions,
                          const QlTerminal *bench);

/* The mains that the project's device was measured on, or else the project's own. */
const QlTerminal *ql_job_bench(const QlExtraction *job);
/* Siemens between L and N at each point. */
QlMat2 *ql_job_admittance(const QlExtraction *job, const QlTerminal *terminal, const QlGrid *grid);

/* A device on a known load, as two changes of its terminal voltages and of the currents that leave it. */
QlMat2 ql_admittance_from_changes(QlMat2 volts, QlMat2 amperes);

/* These write a file of the result, and read it back as the project will. Points that are NAN are left out. */
QlPart *ql_job_write_two_port(const QlExtraction *job, const char *name, const QlGrid *grid,
                              const QlMat2 *siemens);
QlPart *ql_job_write_four_port(const QlExtraction *job, const char *name, const QlGrid *grid,
                               const QlFourPort *modal);
/* Takes the text; the file belongs to the result. */
const QlFile *ql_job_write(const QlExtraction *job, const char *name, char *text);

/* Filled with NAN. All columns have one grid. */
double *ql_job_column(const QlExtraction *job, const QlGrid *grid, QlFinding column);
void ql_job_note_masked(const QlExtraction *job, size_t masked, size_t count);

/* At the mains end of the filter. Takes the stage's part; false if it needs one and has none. */
bool ql_job_add_stage(const QlExtraction *job, QlStage stage);
