#include "core/project/lesson.h"
#include "tests/support/support.h"

static QlLesson *read_lesson(const char *name, const char *language)
{
    g_autofree char *path = g_build_filename(EXAMPLE_DIR, name, NULL);
    g_autoptr(QlFile) file = file_at(path);
    g_autoptr(GError) error = NULL;
    QlLesson *lesson = ql_lesson_read(file, (const char *[]){language, NULL}, &error);
    g_assert_no_error(error);
    return lesson;
}

static bool is_stated(const GArray *conditions, double number, bool is_frequency)
{
    for (guint i = 0; i < conditions->len; i++) {
        const QlCondition *c = &g_array_index(conditions, QlCondition, i);
        double figure = isinf(c->least) ? c->most : isinf(c->most) ? c->least : (c->least + c->most) / 2;
        if (is_frequency ? c->measure.hz == number : fabs(figure) == number)
            return true;
    }
    return false;
}

/* Each level and frequency in the text is one of a claim or of a goal. */
static void assert_numbers_are_backed(const QlLesson *lesson)
{
    g_autofree char *text = g_strjoin(" ", lesson->text, lesson->task, lesson->done, NULL);
    g_autoptr(GRegex) pattern = g_regex_new("([0-9.,]+) (dB|kHz|MHz)", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_assert_true(g_regex_match(pattern, text, 0, &match));
    for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
        g_autofree char *digits = g_match_info_fetch(match, 1), *unit = g_match_info_fetch(match, 2);
        double number = g_ascii_strtod(digits, NULL) * (*unit == 'k' ? 1e3 : *unit == 'M' ? 1e6 : 1);
        g_assert_true(is_stated(lesson->claims, number, *unit != 'd') ||
                      is_stated(lesson->goals, number, *unit != 'd'));
    }
}

/* The lesson's project on the basis that a condition asks for. */
static QlAnalysis *analyse_for(const QlCondition *condition, QlSolver *solver, const QlProject *project)
{
    g_autoptr(QlProject) copy = ql_project_copy(project);
    if (condition->basis >= 0)
        copy->basis = (QlBasis)condition->basis;
    return ql_analyse(solver, copy, 0, NULL);
}

static void test_lesson(const void *name)
{
    g_autoptr(QlLesson) lesson = read_lesson(name, "en");
    g_autoptr(QlProject) solution =
        lesson->after_step ? ql_lesson_take_step(lesson, lesson->project) : ql_project_copy(lesson->project);
    for (guint i = 0; i < lesson->sliders->len; i++) {
        QlLessonSlider slider = g_array_index(lesson->sliders, QlLessonSlider, i);
        const QlParam *param = ql_project_knob_param(solution, slider.knob);
        g_assert_false(slider.solution < param->low || slider.solution > param->high);
        if (!isnan(slider.solution))
            ql_project_set_knob(solution, slider.knob, slider.solution);
    }
    g_autoptr(QlSolver) solver = ql_solver_new();
    for (guint i = 0; i < lesson->claims->len; i++) {
        const QlCondition *claim = &g_array_index(lesson->claims, QlCondition, i);
        g_autoptr(QlAnalysis) analysis =
            analyse_for(claim, solver, claim->once_solved ? solution : lesson->project);
        double value = ql_condition_value(claim, solver, analysis);
        g_test_message("%s claim %u: %.2f", (const char *)name, i, value);
        if (!(value >= claim->least && value <= claim->most))
            g_test_fail();
    }
    const QlCondition *goal = &g_array_index(lesson->goals, QlCondition, 0);
    g_autoptr(QlAnalysis) opened = ql_analyse(solver, lesson->project, 0, NULL),
                          before = analyse_for(goal, solver, lesson->project),
                          after = analyse_for(goal, solver, solution);
    g_assert_false(ql_lesson_is_solved(lesson, solver, opened));
    g_assert_false(ql_lesson_is_solved(lesson, solver, before));
    g_assert_true(ql_lesson_is_solved(lesson, solver, after));

    const char *const languages[] = {"en", "de", "es"};
    for (size_t i = 0; i < G_N_ELEMENTS(languages); i++) {
        g_autoptr(QlLesson) translated = read_lesson(name, languages[i]);
        g_assert_cmpint(strcmp(translated->text, lesson->text) == 0, ==, i == 0);
        assert_numbers_are_backed(translated);
    }
}

static void test_teachers_own(void)
{
    write_project("class.quietline", PI_DEVICE_JSON ", " FILTER_JSON ", " LISN_JSON);
    g_autoptr(QlFile) good =
        file_at(scratch_write("good.lesson", "{\"title\": \"<b>Mine</b>\", \"project\": \"class.quietline\", "
                                             "\"sliders\": [{\"stage\": 3, \"key\": \"c\"}]}"));
    g_autoptr(QlFile) bad = file_at(scratch_write(
        "bad.lesson", "{\"project\": \"class.quietline\",\n\"sliders\": [{\"stage\": 3, \"key\": \"l\"}]}"));
    g_autoptr(GError) error = NULL;
    g_autoptr(QlLesson) lesson = ql_lesson_read(good, g_get_language_names(), NULL);
    g_assert_cmpstr(lesson->title, ==, "<b>Mine</b>");
    g_assert_null(ql_lesson_read(bad, g_get_language_names(), &error));
    assert_contains(error->message, "bad.lesson:2: stage 3 has no slider");
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_autoptr(GDir) folder = g_dir_open(QL_SOURCE_DIR "/resources/examples", 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder));) {
        g_autofree char *title = g_strconcat("/lessons/", name, NULL);
        if (g_str_has_suffix(name, ".lesson"))
            g_test_add_data_func(title, g_intern_string(name), test_lesson);
    }
    g_test_add_func("/lessons/teachers-own", test_teachers_own);
    return test_end();
}
