#include "tests/support/support.h"

#include "core/io/text.h"

#include <glib/gstdio.h>
#include <sys/wait.h>

static char *scratch;

void test_begin(int *argc, char ***argv)
{
    g_test_init(argc, argv, NULL);
}

static void remove_tree(const char *path)
{
    g_autoptr(GDir) folder = g_file_test(path, G_FILE_TEST_IS_SYMLINK) ? NULL : g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *child = g_build_filename(path, name, NULL);
        remove_tree(child);
    }
    (void)g_remove(path);
}

int test_end(void)
{
    int status = g_test_initialized() ? g_test_run() : 0;
    if (scratch)
        remove_tree(scratch);
    return status;
}

const char *scratch_path(const char *name)
{
    if (!scratch)
        scratch = g_dir_make_tmp("quietline-test-XXXXXX", NULL);
    g_autofree char *path = g_build_filename(scratch, name, NULL), *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0700);
    return g_intern_string(path);
}

const char *scratch_write(const char *name, const char *text)
{
    const char *path = scratch_path(name);
    g_assert_true(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
    return path;
}

QlFile *file_at(const char *path)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    g_autoptr(GError) error = NULL;
    QlFile *file = ql_file_load(location, &error);
    g_assert_no_error(error);
    return file;
}

QlFile *file_of_bytes(const char *name, const void *bytes, size_t size)
{
    g_autoptr(GFile) location = g_file_new_for_path(scratch_path(name));
    g_autoptr(GBytes) copy = g_bytes_new(bytes, size);
    return ql_file_new(location, copy);
}

static const char *write_body(const char *name, int version, const char *format, va_list arguments)
{
    g_autofree char *body = g_strdup_vprintf(format, arguments);
    g_autofree char *text =
        g_strdup_printf("{'format': 'quietline-project', 'version': %d,\n%s}\n", version, body);
    return scratch_write(name, g_strdelimit(text, "'", '"'));
}

const char *write_project(const char *name, const char *body, ...)
{
    va_list arguments;
    va_start(arguments, body);
    const char *path = write_body(name, 1, body, arguments);
    va_end(arguments);
    return path;
}

QlProject *project_of(const char *body, ...)
{
    va_list arguments;
    va_start(arguments, body);
    const char *path = write_body("test.quietline", 1, body, arguments);
    va_end(arguments);
    return load_project(path);
}

QlProject *built_project_of(const char *body, ...)
{
    va_list arguments;
    va_start(arguments, body);
    const char *path = write_body("test.quietline", 2, body, arguments);
    va_end(arguments);
    return load_project(path);
}

char *scan_through(const char *name, const char *device, const char *stages, const char *header,
                   double offset_db)
{
    g_autoptr(QlProject) truth = project_of(
        "'frequencies': {'start': '150k', 'stop': '30M', 'points': 161}, %s, 'filter': [%s], " LISN_JSON,
        device, stages);
    g_autoptr(QlPrediction) levels = predict(truth);
    g_autofree char *text =
        prediction_text(header, levels, (QlLine[]){QL_LINE_L, QL_LINE_N, QL_LINE_UNSTATED}, offset_db);
    scratch_write(name, text);
    return g_strdup_printf("'file': '%s', 'holds_peaks': true, 'taken_with': [%s]", name, stages);
}

const char *drawn_flyback(void)
{
    return write_project(
        "flyback.quietline",
        "'device': {'type': 'measured', 'impedance': {'file': '" EXAMPLE_DIR
        "/simulated-flyback.s2p'}, 'emissions': {'file': '" EXAMPLE_DIR
        "/simulated-flyback.csv', 'holds_peaks': true}}, 'filter': [{'type': 'y_caps', 'c_l': '2.2n', 'c_n': "
        "'2.2n', 'esr': 0.2, 'esl': '6n'}, "
        "{'type': 'cm_choke', 'l_l': '10m', 'l_n': '10m', 'k': 0.995, 'r': 0.25, 'epc': '14p', 'epr': '22k'}, "
        "{'type': 'x_cap', 'c': '68n', 'esr': 0.03, 'esl': '9n'}], " LISN_JSON ", 'limit': 'cispr32-b'");
}

QlProject *load_project(const char *path)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    g_autoptr(GError) error = NULL;
    QlProject *project = ql_project_load(location, QL_DATA_AS_SAVED, &error);
    g_assert_no_error(error);
    return project;
}

QlPrediction *predict(const QlProject *project)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlGrid) grid = ql_project_grid(project);
    return ql_predict(solver, project, grid, QL_METHOD_FULL);
}

QlVerdict *judge(const QlProject *project)
{
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlJudgement) judgement = ql_judge_project(solver, project, false, NULL);
    return g_steal_pointer(&judgement->verdict);
}

char *scan_text(const char *header, QlSpan span, size_t points, QlText (*cells)(double hz))
{
    g_autoptr(QlGrid) grid = ql_grid_new_sweep(span, points, true);
    GString *text = g_string_append_c(g_string_new(header), '\n');
    for (size_t i = 0; i < grid->count; i++) {
        QlText row = cells(grid->hz[i]);
        if (*row.text)
            g_string_append_printf(text, "%s,%s\n", ql_general(grid->hz[i], 12).text, row.text);
    }
    return g_string_free(text, FALSE);
}

char *prediction_text(const char *header, const QlPrediction *prediction, const QlLine *lines, double offset_db)
{
    GString *text = g_string_new(header);
    for (size_t i = 0; i < prediction->grid->count; i++) {
        g_string_append_printf(text, "\n%s", ql_general(prediction->grid->hz[i], 15).text);
        for (const QlLine *line = lines; *line != QL_LINE_UNSTATED; line++)
            g_string_append_printf(text, ",%s",
                                   ql_general(prediction->levels[0].upper_dbuv[*line][i] + offset_db, 15).text);
    }
    return g_string_free(g_string_append_c(text, '\n'), FALSE);
}

double random_log(GRand *random, double low, double high)
{
    return low * pow(high / low, g_rand_double(random));
}

void add_random_stages(GArray *stages, GRand *random, int count)
{
    const QlStageType *const types[] = {&ql_x_cap_type, &ql_y_caps_type, &ql_cm_choke_type, &ql_dm_choke_type};
    for (int i = 0; i < count; i++) {
        QlStage stage = {types[g_rand_int_range(random, 0, G_N_ELEMENTS(types))],
                         .unlinked = g_rand_boolean(random)};
        for (int k = 0; k < stage.type->param_count; k++) {
            const QlParam *param = &stage.type->params[k];
            bool absent = g_rand_double(random) < (param->parasitic ? 0.25 : 0.08);
            ql_stage_set(&stage, k,
                         absent ? 0 : ql_param_from_position(param, g_rand_double_range(random, 0, 0.8)));
        }
        g_array_append_val(stages, stage);
    }
}

void randomise_terminal(QlTerminal *terminal, GRand *random, bool noisy)
{
    terminal->kind = QL_TERMINAL_PI;
    for (int i = 0; i < QL_VALUE_DOMINANCE_DB; i++)
        terminal->values[i] =
            ql_param_from_position(&ql_terminal_params[i], g_rand_double_range(random, 0.3, 0.7));
    memset(terminal->open, 0, sizeof terminal->open);
    terminal->has_source[0] = terminal->has_source[1] = noisy;
}

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        g_error("“%s” is missing from “%s”", part, text);
}

void assert_notes_contain(const GPtrArray *notes, const char *part)
{
    g_autoptr(GString) all = g_string_new(NULL);
    for (guint i = 0; i < notes->len; i++)
        g_string_append_printf(all, "%s\n", (const char *)notes->pdata[i]);
    assert_contains(all->str, part);
}

void assert_predictions_agree(const QlPrediction *a, const QlPrediction *b, double tolerance_db,
                              double depth_db)
{
    g_assert_cmpuint(a->grid->count, ==, b->grid->count);
    g_assert_cmpint(a->count, ==, b->count);
    for (int k = 0; k < a->count; k++) {
        for (size_t i = 0; i < a->grid->count; i++) {
            double least_dbuv = ql_worse_line(a->levels[k].upper_dbuv, i) - depth_db;
            for (int line = 0; line < QL_LINE_COUNT; line++) {
                double x = a->levels[k].upper_dbuv[line][i], y = b->levels[k].upper_dbuv[line][i];
                if (!(x < least_dbuv && y < least_dbuv) && !(fabs(x - y) <= tolerance_db) &&
                    !(isnan(x) && isnan(y)))
                    g_error("%s at %g Hz: %.6f against %.6f dBµV", ql_line_keys[line], a->grid->hz[i], x, y);
            }
        }
    }
}

void run_clear(Run *run)
{
    g_free(run->out);
    g_free(run->err);
}

Run run_program(const char *const *arguments)
{
    Run run = {0};
    g_autoptr(GError) error = NULL;
    g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &run.out, &run.err,
                 &run.status, &error);
    g_assert_no_error(error);
    g_assert_true(WIFEXITED(run.status));
    run.status = WEXITSTATUS(run.status);
    return run;
}

double csv_cell(const char *text, const char *column, guint row)
{
    const char *line = text;
    for (guint i = 0; i <= row; i++) {
        line = strchr(line, '\n');
        g_assert_nonnull(line);
        line++;
    }
    g_autofree char *header = g_strndup(text, strcspn(text, "\r\n")),
                    *wanted = g_strndup(line, strcspn(line, "\r\n"));
    g_auto(GStrv) names = g_strsplit(header, ",", -1),
                  cells = g_regex_split_simple(",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)", wanted, 0, 0);
    int index = ql_name_index((const char *const *)names, column);
    g_assert_cmpint(index, >=, 0);
    g_assert_cmpuint(g_strv_length(cells), ==, g_strv_length(names));
    return *cells[index] ? g_ascii_strtod(cells[index], NULL) : NAN;
}

guint csv_rows(const char *text)
{
    guint lines = 0;
    for (; (text = strchr(text, '\n')); text++)
        lines++;
    return lines - 1;
}
