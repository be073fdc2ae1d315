#include "core/model/history.h"
#include "core/project/recovery.h"
#include "tests/support/support.h"

#include <glib/gstdio.h>

static void assert_refused(const char *path, const char *message)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    g_autoptr(GError) error = NULL;
    g_assert_null(ql_project_load(location, QL_DATA_AS_SAVED, &error));
    assert_contains(error->message, message);
}

static void test_bad_projects(void)
{
    scratch_write("high.s2p", "# GHz S RI\n1 0 0 0 0 0 0 0 0\n2 0 0 0 0 0 0 0 0\n");
    scratch_write("one.s1p", "# MHz S RI\n0.1 0 0\n50 0 0\n");
    scratch_write("scan.csv", "Hz,dBuV\n150000,60\n160000,61\n");
    static const char *const cases[][2] = {
        {PI_DEVICE_JSON ",\n'filter': [{'type': 'x_cap',\n'c': '-100n'}], " LISN_JSON,
         "bad.quietline:4: “c”: -100 nF is negative"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap'},\n{'type': 'cm_choke', 'k': 1.2}], " LISN_JSON,
         ":3: “k”: 1.2 is above 1"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap', 'c': '100nH'}], " LISN_JSON, "not a value in F"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap', 'c': true}], " LISN_JSON, "has to be a number"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap', 'c': 100n}], " LISN_JSON, "100n is not valid JSON"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap', 'cap': 1}], " LISN_JSON, "unknown key “cap”"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'z_cap'}], " LISN_JSON, "unknown type “z_cap”"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'x_cap', 'c': 1,\n'c': 2}], " LISN_JSON,
         ":3: the key “c” is given twice"},
        {PI_DEVICE_JSON ", " LISN_JSON ",\n'limit': 'cispr99'", ":3: “limit”: unknown limit “cispr99”"},
        {PI_DEVICE_JSON "\n" LISN_JSON, ":3: this is not valid JSON"},
        {PI_DEVICE_JSON, "the key “mains” is missing"},
        {"'frequencies': {'start': '30M', 'stop': '150k'}, " PI_DEVICE_JSON ", " LISN_JSON, "lies below"},
        {"'frequencies': {'start': 0, 'stop': '150k'}, " PI_DEVICE_JSON ", " LISN_JSON,
         "not a possible frequency"},
        {"'frequencies': {'start': 1, 'stop': 2, 'points': 1e12}, " PI_DEVICE_JSON ", " LISN_JSON,
         "from 1 to 4000000"},
        {"'device': {'type': 'measured', 'emissions': {'file': 'gone.csv'}}, " LISN_JSON,
         "gone.csv: no such file"},
        {"'device': {'type': 'measured', 'emissions': {'file': '.'}}, " LISN_JSON, "a folder"},
        {"'device': {'type': 'measured', 'impedance': {'file': 'one.s1p'}, 'emissions': {'file': "
         "'scan.csv'}}, " LISN_JSON,
         "one.s1p: this is a 1-port, but a 2-port is needed"},
        {"'device': {'type': 'measured', 'impedance': {'file': 'high.s2p'}, 'emissions': {'file': "
         "'scan.csv'}}, " LISN_JSON,
         "scan.csv (150 kHz to 160 kHz) and high.s2p (1 GHz to 2 GHz) do not overlap"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'measured', 'file': 'one.s1p'}], " LISN_JSON,
         "the key “ports” is missing"},
        {PI_DEVICE_JSON ", 'filter': [{'type': 'measured', 'file': 'one.s1p', 'ports': {'device_l': 1, "
                        "'device_n': 1, 'mains_l': 2, 'mains_n': 4}}], " LISN_JSON,
         "each of the ports 1 to 4 once"},
        {"'device': {'type': 'measured', 'emissions': {'file': 'x.csv'}}, " LISN_JSON
         ", 'embedded': {'x.csv': {'bytes': 9, 'gzip_base64': 'AAAA'}}",
         "saved copy of x.csv is damaged"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_refused(write_project("bad.quietline", "%s", cases[i][0]), cases[i][1]);

    assert_refused(
        scratch_write("newer.quietline", "{\"format\": \"quietline-project\", \"version\": 3, \"novelty\": 1}"),
        "from a newer Quietline");
    assert_refused(scratch_write("cut.quietline", "{\"format\": \"quietline-project\", \"filter\": ["),
                   "ends before all brackets are closed");
    g_autofree char *brackets = g_strnfill(200000, '[');
    assert_refused(write_project("deep.quietline", "'filter': %s", brackets), "nested deeper than the limit");
}

static void save(const QlProject *project, const char *path)
{
    g_autoptr(GFile) location = g_file_new_for_path(path);
    g_autoptr(GError) error = NULL;
    ql_project_save(project, location, &error);
    g_assert_no_error(error);
}

static void assert_same_project(const QlProject *a, const QlProject *b)
{
    g_autofree char *first = ql_project_serialise(a, NULL), *second = ql_project_serialise(b, NULL);
    g_autoptr(QlPrediction) before = predict(a), after = predict(b);
    g_assert_cmpstr(first, ==, second);
    assert_predictions_agree(before, after, 0, 1000);
}

static void test_random_projects_read_back(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(9);
    for (int round = 0; round < 30; round++) {
        g_autoptr(QlProject) project =
            project_of("'title': 'a \\\"b\\\" <i>\\nµ', 'frequencies': {'start': '9k', 'stop': '1M', 'points': "
                       "17, 'spacing': 'linear'}, " PI_DEVICE_JSON ", " LISN_JSON);
        randomise_terminal(project->device, random, true);
        randomise_terminal(project->mains, random, round % 2);
        add_random_stages(project->filter, random, 5);
        ql_stage_at(project->filter, round % 5)->bypassed = true;
        ql_project_assign_ids(project);
        save(project, scratch_path("random.quietline"));
        g_autoptr(QlProject) back = load_project(scratch_path("random.quietline"));
        assert_same_project(project, back);
    }
}

static const char *const sources[][2] = {
    {"lab/l.csv", "f;Pegel\n150;-40,5\n200;-45\n250;-50\n"},
    {"lab/n.csv", "Hz,dBuV\n150000,60\n200000,61\n250000,62\n"},
    {"lab/cable.csv", "Hz,dB\n100000,1\n1000000,2\n"},
    {"lab/z.csv", "Hz,|Z| (ohm)\n100000,1000\n1000000,100\n"},
    {"lab/limit.csv", "MHz,dBuV\n0.15,60\n0.25,50\n"},
};

static QlProject *project_with_every_kind_of_file(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++)
        scratch_write(sources[i][0], sources[i][1]);
    return project_of(
        "'device': {'type': 'measured', 'impedance': {'preset': 'pfc', 'z_l': {'file': 'lab/z.csv'}}, "
        "'mostly': 'dm', 'dominance_db': 6, 'measured_on': {'type': 'lisn', 'model': '5uH'},"
        "'emissions': [{'file': 'lab/l.csv', 'unit': 'dBm', 'frequency_unit': 'kHz', 'line': 'l', 'detector': "
        "'qp', 'offset_db': 10, 'corrections': [{'file': 'lab/cable.csv'}]},"
        "{'file': 'lab\\\\n.csv', 'line': 'n', 'detector': 'qp'}]}, " FILTER_JSON ", " LISN_JSON
        ", 'limit': {'file': 'lab/limit.csv', 'detector': 'qp'},"
        "'measured': [{'file': 'lab/n.csv'}, {'file': 'lab/n.csv', 'noise_floor': true}]");
}

static void test_opens_whole_without_its_sources(void)
{
    g_autoptr(QlProject) project = project_with_every_kind_of_file();
    save(project, scratch_path("saved/whole.quietline"));
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++)
        g_assert_cmpint(g_unlink(scratch_path(sources[i][0])), ==, 0);

    g_autoptr(QlProject) back = load_project(scratch_path("saved/whole.quietline"));
    assert_same_project(project, back);
    g_assert_cmpint(g_rename(scratch_path("saved/whole.quietline"), scratch_path("far/away/whole.quietline")),
                    ==, 0);
    g_autoptr(QlProject) moved = load_project(scratch_path("far/away/whole.quietline")),
                         reloaded = ql_project_reload(moved, NULL);
    g_autoptr(QlPrediction) before = predict(project), after = predict(reloaded);
    assert_predictions_agree(before, after, 0, 1000);
}

static void test_reload(void)
{
    g_autoptr(QlProject) project = project_with_every_kind_of_file();
    save(project, scratch_path("saved/reload.quietline"));
    g_autoptr(GPtrArray) none = ql_project_changed_files(project);
    g_assert_cmpuint(none->len, ==, 0);

    scratch_write("lab/n.csv", "Hz,dBuV\n150000,90\n200000,91\n250000,92\n");
    g_autoptr(QlProject) stale = load_project(scratch_path("saved/reload.quietline")),
                         fresh = ql_project_reload(stale, NULL);
    g_autoptr(GPtrArray) changed = ql_project_changed_files(stale);
    g_assert_cmpuint(changed->len, ==, 1);
    assert_same_project(project, stale);
    const GPtrArray *fresh_scans = fresh->device->survey->scans;
    const QlScan *reloaded = fresh_scans->pdata[1];
    const QlTrace *trace = reloaded->traces->pdata[0];
    g_assert_cmpfloat(trace->dbuv[0], ==, 90);

    /* Both states of the one file can be kept side by side. */
    g_autoptr(GPtrArray) scans = ql_terminal_copy_scans(stale->device);
    g_ptr_array_add(scans, ql_scan_ref(reloaded));
    g_assert_true(ql_terminal_set_scans(stale->device, scans, NULL, NULL));
    save(stale, scratch_path("saved/both.quietline"));
    g_autoptr(QlProject) both = load_project(scratch_path("saved/both.quietline"));
    assert_same_project(stale, both);
}

static void test_failed_save_changes_nothing(void)
{
    g_autoptr(QlProject) project = project_of(PI_DEVICE_JSON ", " LISN_JSON);
    const char *inside = scratch_write("folder.quietline/kept", "precious");
    g_autoptr(GFile) location = g_file_new_for_path(scratch_path("folder.quietline"));
    g_autoptr(GError) error = NULL;
    g_assert_false(ql_project_save(project, location, &error));
    assert_contains(error->message, "folder.quietline");
    g_assert_true(g_file_test(inside, G_FILE_TEST_EXISTS));

    /* A save is a rename: a reader that has the old file open still sees all of it. */
    const char *path = scratch_write("old.quietline", "the old contents");
    g_autoptr(GMappedFile) old = g_mapped_file_new(path, FALSE, NULL);
    save(project, path);
    g_assert_cmpmem(g_mapped_file_get_contents(old), 16, "the old contents", 16);
}

static void test_recovery(void)
{
    const char *folder = scratch_path("autosave");
    g_autoptr(QlProject) project = project_with_every_kind_of_file();
    g_autoptr(GFile) origin = g_file_new_for_path(scratch_path("mine.quietline")), found = NULL;
    QlRecovery *living = ql_recovery_new(folder);
    g_assert_true(ql_recovery_store(living, project, origin, NULL));
    g_assert_null(ql_recovery_claim(folder));

    ql_recovery_free(living);
    g_autoptr(QlRecovery) claimed = ql_recovery_claim(folder);
    g_autoptr(QlProject) back = ql_recovery_load(claimed, &found, NULL);
    assert_same_project(project, back);
    g_assert_true(g_file_equal(found, origin));
    ql_recovery_discard(claimed, true);
    g_assert_true(ql_recovery_store(claimed, project, NULL, NULL));
    g_assert_null(ql_recovery_claim(folder));
}

static void test_a_gesture_is_one_step(void)
{
    g_autoptr(QlProject) first = ql_project_new(), second = ql_project_new(), third = ql_project_new();
    g_autoptr(QlHistory) history = ql_history_new(first);
    ql_history_begin_gesture(history);
    ql_history_push(history, second);
    ql_history_push(history, third);
    ql_history_end_gesture(history);
    ql_history_step(history, -1);
    g_assert_true(ql_history_current(history) == first && !ql_history_can_step(history, -1));
    ql_history_step(history, 1);
    g_assert_true(ql_history_current(history) == third && !ql_history_can_step(history, 1));
    ql_history_step(history, -1);
    ql_history_push(history, second);
    g_assert_false(ql_history_can_step(history, 1));
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/project/bad-projects", test_bad_projects);
    g_test_add_func("/project/random-projects-read-back", test_random_projects_read_back);
    g_test_add_func("/project/opens-whole-without-its-sources", test_opens_whole_without_its_sources);
    g_test_add_func("/project/reload", test_reload);
    g_test_add_func("/project/failed-save-changes-nothing", test_failed_save_changes_nothing);
    g_test_add_func("/project/recovery", test_recovery);
    g_test_add_func("/project/a-gesture-is-one-step", test_a_gesture_is_one_step);
    return test_end();
}
