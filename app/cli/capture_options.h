/* The options of commands that read a capture. */
#pragma once

#include "app/cli/command.h"
#include "core/io/waveform/waveform.h"

typedef struct {
    char *channels, *line, *scale, *from, *to, *sample_rate, *decimal;
    int step;
    gboolean periodic;
} QlCaptureFlags;

/* Entries for a list of GOptionEntry. */
#define QL_CAPTURE_OPTION_ENTRIES(flags)                                                                       \
    {"channels",                                                                                               \
     0,                                                                                                        \
     0,                                                                                                        \
     G_OPTION_ARG_STRING,                                                                                      \
     &(flags).channels,                                                                                        \
     N_("One channel, or those of L and N; by default the first"),                                             \
     "1|1,2"},                                                                                                 \
        {"line",                                                                                               \
         0,                                                                                                    \
         0,                                                                                                    \
         G_OPTION_ARG_STRING,                                                                                  \
         &(flags).line,                                                                                        \
         N_("With two channels, the line or mode; by default L"),                                              \
         "l|n|cm|dm"},                                                                                         \
        {"scale", 0, 0, G_OPTION_ARG_STRING, &(flags).scale, N_("Volts at the terminal per unit in the file"), \
         "FACTOR"},                                                                                            \
        {"from", 0, 0, G_OPTION_ARG_STRING, &(flags).from, N_("The start of the steady part"), "TIME"},        \
        {"to", 0, 0, G_OPTION_ARG_STRING, &(flags).to, N_("Its end"), "TIME"},                                 \
        {"sample-rate",                                                                                        \
         0,                                                                                                    \
         0,                                                                                                    \
         G_OPTION_ARG_STRING,                                                                                  \
         &(flags).sample_rate,                                                                                 \
         N_("For a file without times, or to resample uneven steps at"),                                       \
         "HZ"},                                                                                                \
        {"step", 0, 0, G_OPTION_ARG_INT, &(flags).step, N_("The step of a stepped simulation"), "N"},          \
        {"decimal",                                                                                            \
         0,                                                                                                    \
         0,                                                                                                    \
         G_OPTION_ARG_STRING,                                                                                  \
         &(flags).decimal,                                                                                     \
         N_("The decimal mark, where the file leaves it open"),                                                \
         "point|comma"},                                                                                       \
    {                                                                                                          \
        "periodic", 0, 0, G_OPTION_ARG_NONE, &(flags).periodic, N_("The capture repeats for ever")             \
    }

void ql_capture_flags_clear(QlCaptureFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlCaptureFlags, ql_capture_flags_clear)

/* A scan that holds the capture of the first operand, and no traces yet. */
QlScan *ql_call_load_capture(QlCall *call, const QlCaptureFlags *flags, QlLine *line);
