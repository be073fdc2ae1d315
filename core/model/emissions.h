/* The scans of an unfiltered device, sorted into what the solver needs: two quantities per detector. */
#pragma once

#include "core/model/scan.h"

typedef struct {
    /* The detectors that read this level, from `first` to `last`. Steady tones read the same on all three. */
    QlDetector first, last;
    bool modal;           /* CM and DM, not L and N */
    bool has_phase;       /* between the two */
    QlLine missing;       /* a mode that was not measured and counts as silent, or QL_LINE_UNSTATED */
    GPtrArray *traces[2]; /* borrowed QlTrace; where several overlap, the highest counts */
} QlChannel;

typedef struct {
    GPtrArray *scans;
    QlGrid *grid; /* every measured frequency */
    int channel_count;
    QlChannel channels[QL_DETECTOR_COUNT]; /* highest detector first */
    GPtrArray *assumptions;
    GPtrArray *doubts;        /* contradictions between the scans, which rule out a pass */
    const QlCapture *capture; /* of the only scan, if that is a capture of both lines */
} QlEmissions;

QL_DECLARE_SHARED(QlEmissions, ql_emissions)

QlEmissions *ql_emissions_new(const GPtrArray *scans, GError **error);

/* Both quantities in volts, as magnitudes unless the channel has phase. NAN where nothing was measured. */
void ql_channel_at(const QlChannel *channel, double hz, QlComplex volts[2]);

/* One frequency inside each gap of each trace, as an array of double. */
GArray *ql_emissions_gap_frequencies(const QlEmissions *emissions);

/* Whether the scans leave open how the noise splits into CM and DM. */
bool ql_emissions_leave_mode_open(const QlEmissions *emissions);
