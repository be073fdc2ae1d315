#include "core/project/lesson.h"

#include "core/model/review.h"
#include "core/project/project_file.h"

static void clear_lesson(void *data)
{
    QlLesson *lesson = data;
    char *const texts[] = {lesson->title, lesson->text, lesson->task, lesson->done, lesson->view};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    ql_project_unref(lesson->project);
    g_array_unref(lesson->sliders);
    g_array_unref(lesson->goals);
    g_array_unref(lesson->claims);
}

QL_DEFINE_SHARED(QlLesson, ql_lesson, clear_lesson)

/* A string, or an object with one for each language. */
static bool text_from_json(QlValue value, const char *const *languages, char **out, GError **error)
{
    const char *text = "";
    while (ql_value_is(value, JSON_NODE_OBJECT) && *languages && !ql_value_member(value, *languages).node)
        languages++;
    bool read = ql_value_string(
        ql_value_is(value, JSON_NODE_OBJECT) ? ql_value_member(value, *languages ? *languages : "en") : value,
        &text, error);
    *out = g_strdup(text);
    return read;
}

/* Stages are counted from 1 through the filter, and on through the first stages of the wiring. */
static bool slider_from_json(QlValue object, QlLesson *lesson, GError **error)
{
    const GArray *filter = lesson->project->filter, *wiring = lesson->project->mains->stages;
    const char *key = "";
    int number = 0;
    QlValue stage_value = ql_value_member(object, "stage");
    if (!ql_value_object(object, "stage key solution", error) || !ql_value_require(stage_value, error) ||
        !ql_value_integer(stage_value, 1, (int)(filter->len + wiring->len), &number, error) ||
        !ql_value_string(ql_value_member(object, "key"), &key, error))
        return false;
    const QlStage *stage = number <= (int)filter->len ? ql_stage_at(filter, number - 1)
                                                      : ql_stage_at(wiring, number - 1 - (int)filter->len);
    QlLessonSlider slider = {{stage->id, ql_stage_param_index(stage->type, key)}, NAN};
    if (slider.knob.param < 0 || ql_stage_param(stage->type, slider.knob.param)->choices) {
        g_autoptr(GString) keys = g_string_new(NULL);
        for (int i = 0; i < stage->type->param_count; i++)
            if (!stage->type->params[i].choices)
                g_string_append_printf(keys, " %s", stage->type->params[i].key);
        return ql_value_fail(object, error, _("stage %d has no slider “%.40s”; it has:%s"), number, key,
                             keys->str);
    }
    QlValue solution = ql_value_member(object, "solution");
    if (solution.node &&
        !ql_value_param(solution, ql_stage_param(stage->type, slider.knob.param), &slider.solution, error))
        return false;
    g_array_append_val(lesson->sliders, slider);
    return true;
}

static bool conditions_from_json(QlValue list, QlSpan span, GArray *conditions, GError **error)
{
    if (!ql_value_array(list, 32, error))
        return false;
    for (guint i = 0; i < ql_value_length(list); i++) {
        QlValue object = ql_value_element(list, i), kind_value = ql_value_member(object, "measure");
        QlCondition condition = {.least = -INFINITY, .most = INFINITY};
        int kind = 0, line = QL_LINE_L, detector = QL_DETECTOR_UNSTATED;
        double exactly = NAN;
        if (!ql_value_object(object, "measure line detector at at_least at_most is solved", error) ||
            !ql_value_require(kind_value, error) ||
            !ql_value_choice(kind_value, ql_measure_keys, &kind, error) ||
            !ql_value_choice(ql_value_member(object, "line"), ql_line_keys, &line, error) ||
            !ql_value_choice(ql_value_member(object, "detector"), ql_detector_keys, &detector, error) ||
            !ql_value_number(ql_value_member(object, "at"), "Hz", &condition.measure.hz, error) ||
            !ql_value_number(ql_value_member(object, "at_least"), "", &condition.least, error) ||
            !ql_value_number(ql_value_member(object, "at_most"), "", &condition.most, error) ||
            !ql_value_number(ql_value_member(object, "is"), "", &exactly, error) ||
            !ql_value_boolean(ql_value_member(object, "solved"), &condition.once_solved, error))
            return false;
        condition.measure =
            (QlMeasure){(QlMeasureKind)kind, (QlLine)line, (QlDetector)detector, condition.measure.hz};
        if (!ql_measure_check(condition.measure, error))
            return ql_value_blame(object, error);
        if (kind == QL_MEASURE_LEVEL && !ql_span_contains(span, condition.measure.hz))
            return ql_value_fail(object, error, _("%s is outside the project's frequencies"),
                                 ql_hz(condition.measure.hz).text);
        condition.least = fmax(condition.least, exactly - 0.5);
        condition.most = fmin(condition.most, exactly + 0.5);
        g_array_append_val(conditions, condition);
    }
    return true;
}

static QlProject *project_from_json(QlValue value, const QlFile *file, GError **error)
{
    const char *name = NULL;
    if (!ql_value_require(value, error))
        return NULL;
    if (!ql_value_string(value, &name, NULL) || !name || !file->location)
        return ql_project_from_value(value, file, QL_DATA_AS_SAVED, NULL, error);
    g_autoptr(GFile) folder = g_file_get_parent(file->location),
                     location = g_file_resolve_relative_path(folder, name);
    return ql_project_load(location, QL_DATA_AS_SAVED, error);
}

QlLesson *ql_lesson_read(const QlFile *file, const char *const *languages, GError **error)
{
    g_autoptr(QlJson) json = ql_json_parse(file, error);
    if (!json)
        return NULL;
    g_autoptr(QlLesson) lesson = g_atomic_rc_box_new(QlLesson);
    *lesson = (QlLesson){.sliders = g_array_new(FALSE, FALSE, sizeof(QlLessonSlider)),
                         .goals = g_array_new(FALSE, FALSE, sizeof(QlCondition)),
                         .claims = g_array_new(FALSE, FALSE, sizeof(QlCondition))};
    QlValue root = ql_json_root(json), sliders = ql_value_member(root, "sliders");
    if (!ql_value_object(root, "title text task done view project sliders goals claims note", error) ||
        !(lesson->project = project_from_json(ql_value_member(root, "project"), file, error)) ||
        !ql_value_array(sliders, 32, error))
        return NULL;
    const char *const keys[] = {"title", "text", "task", "done", "view"};
    char **const texts[] = {&lesson->title, &lesson->text, &lesson->task, &lesson->done, &lesson->view};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (!text_from_json(ql_value_member(root, keys[i]), languages, texts[i], error))
            return NULL;
    for (guint i = 0; i < ql_value_length(sliders); i++)
        if (!slider_from_json(ql_value_element(sliders, i), lesson, error))
            return NULL;
    if (*lesson->title) {
        g_free(lesson->project->title);
        lesson->project->title = g_strdup(lesson->title);
    }
    QlSpan span = ql_project_span(lesson->project);
    return conditions_from_json(ql_value_member(root, "goals"), span, lesson->goals, error) &&
                   conditions_from_json(ql_value_member(root, "claims"), span, lesson->claims, error)
               ? g_steal_pointer(&lesson)
               : NULL;
}

char *ql_lesson_read_title(const QlFile *file, const char *const *languages)
{
    g_autoptr(QlJson) json = ql_json_parse(file, NULL);
    char *title = NULL;
    if (json)
        text_from_json(ql_value_member(ql_json_root(json), "title"), languages, &title, NULL);
    return title;
}

bool ql_lesson_is_solved(const QlLesson *lesson, QlSolver *solver, const QlAnalysis *analysis)
{
    for (guint i = 0; i < lesson->goals->len; i++) {
        const QlCondition *goal = &g_array_index(lesson->goals, QlCondition, i);
        double value = ql_measure(goal->measure, solver, analysis);
        if (!(value >= goal->least && value <= goal->most))
            return false;
    }
    return lesson->goals->len > 0;
}
