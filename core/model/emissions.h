/* Scans that were taken together, sorted into what the solver needs: two quantities per detector. */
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
    const QlSetup *setup; /* which they share */
    QlGrid *grid;         /* every measured frequency */
    int channel_count;
    QlChannel channels[QL_DETECTOR_COUNT]; /* highest detector first */
    bool lacks_a_line;                     /* only L or only N was measured, and stands for the other too */
    GPtrArray *assumptions;
    GPtrArray *doubts;        /* contradictions between the scans, which rule out a pass */
    const QlCapture *capture; /* of the only scan, if that is a capture of both lines */
    GPtrArray *floor_scans;
    double fundamental_hz; /* the source is silent below it; 0 if that is not known */
    /* By detector: up to this level a scan through a filter is taken as floor, where none was measured. */
    double guessed_floor_dbuv[QL_DETECTOR_COUNT];
} QlEmissions;

QL_DECLARE_SHARED(QlEmissions, ql_emissions)

/* `scans` share a setup, and there is at least one. Those that are noise floors apply to the others. */
QlEmissions *ql_emissions_new(const GPtrArray *scans, GError **error);

/*
 * Both quantities in volts, as magnitudes unless the channel has phase. NAN where nothing was measured. With
 * `over_steps`, a point without phase holds its level over half a coarse step to each side.
 */
void ql_channel_sample(const QlChannel *channel, double hz, bool over_steps, QlComplex volts[2]);

static inline void ql_channel_at(const QlChannel *channel, double hz, QlComplex volts[2])
{
    ql_channel_sample(channel, hz, false, volts);
}

/* What a verdict has to look at besides the points: one frequency inside each gap, and the middle of each
 * coarse step. A new array of double. */
GArray *ql_emissions_between_frequencies(const QlEmissions *emissions);

/* The highest noise floor that `scans` have measured for that trace of `scan`; -INFINITY without one. */
double ql_measured_floor_dbuv(const GPtrArray *scans, const QlScan *scan, const QlTrace *trace, double hz);
/* A level counts as the device's if it stands this far above a measured floor. */
#define QL_ABOVE_FLOOR_DB 6.0
/* Whether any floor is measured or guessed. */
bool ql_emissions_have_floor(const QlEmissions *emissions);
/* Up to this level, a reading of that channel only bounds the source; -INFINITY if no floor is known. */
double ql_emissions_floor_dbuv(const QlEmissions *emissions, const QlChannel *channel, double hz);

/* Whether the scans leave open how the noise splits into CM and DM. */
bool ql_emissions_leave_mode_open(const QlEmissions *emissions);
