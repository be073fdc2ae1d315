/* Shared by the tests. In every JSON text here, ' stands for ". */
#pragma once

#include "core/predict/analysis.h"
#include "core/project/project_file.h"

#define REFERENCE_DIR QL_SOURCE_DIR "/tests/reference"
#define EXAMPLE_DIR QL_BUILD_DIR "/resources/examples"

/* An asymmetric device, and a one-stage filter for it. */
#define IMPEDANCE_JSON                                                                                         \
    "'z_l': {'r': 20, 'l': '300n', 'c': '220p'}, 'z_n': {'r': 35, 'l': '200n', 'c': '470p'}, 'z_t': {'r': 2, " \
    "'l': '1.5u', 'c': '470n'}"
#define PI_DEVICE_JSON                         \
    "'device': {'type': 'pi', " IMPEDANCE_JSON \
    ", 'v_l': {'dbuv': 120, 'deg': 0}, 'v_n': {'dbuv': 119, 'deg': 12}}"
#define FILTER_JSON                                                                                         \
    "'filter': [{'type': 'y_caps', 'c_l': '3.3n', 'c_n': '2.7n', 'esr': 0.2, 'esl': '6n'}, {'type': "       \
    "'cm_choke', 'l_l': '10m', 'l_n': '10m', 'k': 0.995, 'r': 0.08, 'epc': '12p', 'epr': '18k'}, {'type': " \
    "'x_cap', 'c': '100n', 'esr': 0.03, 'esl': '9n'}]"
#define LISN_JSON "'mains': {'type': 'lisn', 'model': '50uH'}"

/* Initialises GLib's test framework, with a scratch folder that is removed at the end. */
void test_begin(int *argc, char ***argv);
int test_end(void);

/* The results stay valid until the program ends. */
const char *scratch_path(const char *name);
const char *scratch_write(const char *name, const char *text);
QlFile *file_at(const char *path);
QlFile *file_of_bytes(const char *name, const void *bytes, size_t size);

/* `body` is what follows format and version. The project is written to the scratch folder, and read from there.
 */
const char *write_project(const char *name, const char *body, ...) G_GNUC_PRINTF(2, 3);
QlProject *project_of(const char *body, ...) G_GNUC_PRINTF(1, 2);
/* The same in format version 2, which is as built unless it says otherwise. */
QlProject *built_project_of(const char *body, ...) G_GNUC_PRINTF(1, 2);
/* Writes the magnitudes of L and N that `device` gives through exactly these stages, and returns the keys of
 * that scan. */
char *scan_through(const char *name, const char *device, const char *stages, const char *header,
                   double offset_db);
QlProject *load_project(const char *path);
/* The path of the simulated flyback supply with its bare scan alone, and a filter as drawn. */
const char *drawn_flyback(void);

/* On the project's own frequencies. */
QlPrediction *predict(const QlProject *project);
QlVerdict *judge(const QlProject *project);

/* CSV text with a row per point of a log sweep; `cells` gives what follows the frequency. */
char *scan_text(const char *header, QlSpan span, size_t points, QlText (*cells)(double hz));
/* CSV of a prediction's upper edges, with `header`; `lines` ends with QL_LINE_UNSTATED. */
char *prediction_text(const char *header, const QlPrediction *prediction, const QlLine *lines,
                      double offset_db);

double random_log(GRand *random, double low, double high);
/* Any sequence of lumped stages, with parasitics and unequal sides. */
void add_random_stages(GArray *stages, GRand *random, int count);
void randomise_terminal(QlTerminal *terminal, GRand *random, bool noisy);

void assert_contains(const char *text, const char *part);
void assert_notes_contain(const GPtrArray *notes, const char *part);
/* Levels more than `depth_db` below the strongest at that frequency are not compared. */
void assert_predictions_agree(const QlPrediction *a, const QlPrediction *b, double tolerance_db,
                              double depth_db);

typedef struct {
    int status;
    char *out, *err;
} Run;

void run_clear(Run *run);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

Run run_program(const char *const *arguments);
#define run_cli(...) run_program((const char *[]){QL_BUILD_DIR "/app/quietline-cli", __VA_ARGS__, NULL})

/* The number in a named column of CSV text; rows count from 0 below the header. NAN for an empty cell. */
double csv_cell(const char *text, const char *column, guint row);
guint csv_rows(const char *text);
