/* Ways from files to a device, a mains or a stage. Each is a table that drives a form and a command. */
#pragma once

#include "core/model/project.h"
#include "core/predict/circuit.h"

#define QL_MAX_SLOTS 6
#define QL_MAX_TEXTS 2

typedef enum {
    QL_HOME_DEVICE,
    QL_HOME_MAINS,
    QL_HOME_FILTER,
} QlHome;

/* A file or a line of text that is asked for. */
typedef struct {
    const char *key, *label;
    const char *example; /* file names of the examples, separated by spaces; or the text */
    bool optional, several;
} QlSlot;

typedef struct QlExtractor QlExtractor;

typedef struct {
    const QlExtractor *method;
    GPtrArray *files[QL_MAX_SLOTS]; /* QlFile */
    char *texts[QL_MAX_TEXTS];      /* may be NULL */
    double values[QL_MAX_PARAMS];
    guint stage_id; /* the stage that the result stands for; 0 for a new one */
} QlInputs;

/* Something that a method found against frequency, besides the model. NAN where it is masked. */
typedef struct {
    const char *key, *label, *unit; /* static and untranslated */
    double *values;
} QlFinding;

typedef struct {
    QlProject *project; /* with the result in it */
    GPtrArray *files;   /* QlFile: the result, for export */
    GPtrArray *notes;
    QlGrid *grid; /* of the columns; may be NULL */
    GArray *columns;
    GError *error; /* then nothing else counts */
} QlExtracted;

QL_DECLARE_SHARED(QlExtracted, ql_extracted)

typedef struct {
    const QlInputs *in;
    QlExtracted *out;
    QlSolver *solver;
    QlProgress *progress;
    GError **error;
} QlExtraction;

struct QlExtractor {
    const char *key;
    QlHome home;
    const char *title, *explanation;
    const char *set_up[4]; /* the boxes of its drawing, from left to right */
    bool (*run)(const QlExtraction *job);
    QlSlot slots[QL_MAX_SLOTS], texts[QL_MAX_TEXTS];
    const QlParam *params[QL_MAX_PARAMS];
    double example_values[QL_MAX_PARAMS]; /* 0 leaves the initial value */
};

/* NULL-terminated. */
extern const QlExtractor *const ql_extractors[];
extern const QlExtractor ql_behind_lisn_method, ql_three_captures_method, ql_known_part_method,
    ql_socket_method, ql_fit_method, ql_part_method, ql_netlist_method, ql_datasheet_method,
    ql_six_sweeps_method, ql_deembed_method, ql_currents_method;
const QlExtractor *ql_extractor_find(const char *key);

QlInputs *ql_inputs_new(const QlExtractor *method);
QlInputs *ql_inputs_copy(const QlInputs *inputs);
/* With the method's example, whose files lie in `folder`. */
QlInputs *ql_inputs_new_example(const QlExtractor *method, GFile *folder, GError **error);
void ql_inputs_free(void *inputs);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlInputs, ql_inputs_free)

QlExtracted *ql_extract(const QlInputs *inputs, const QlProject *project, QlSolver *solver,
                        QlProgress *progress);
/* The columns as CSV; NULL without any. */
char *ql_extracted_table(const QlExtracted *extracted, bool csv);
/* Writes the files and the table. A name that is taken gets a number, so nothing is overwritten. */
bool ql_extracted_export(const QlExtracted *extracted, GFile *folder, GError **error);

/* For the fit, from a stage that holds a measured part. */
QlInputs *ql_inputs_to_fit(const QlStage *stage);
