#include "core/project/lesson.h"

#include "core/model/review.h"
#include "core/project/project_file.h"

static void clear_lesson(void *data)
{
    QlLesson *lesson = data;
    char *const texts[] = {lesson->title, lesson->text, lesson->task, lesson->done, lesson->view, lesson->step};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    ql_project_unref(lesson->project);
    ql_project_unref(lesson->after_step);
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
        QlCondition condition = {.least = -INFINITY, .most = INFINITY, .basis = -1};
        int kind = 0, line = QL_LINE_L, detector = QL_DETECTOR_UNSTATED;
        double exactly = NAN;
        if (!ql_value_object(object, "measure line detector at at_least at_most is solved basis", error) ||
            !ql_value_choice(ql_value_member(object, "basis"), ql_basis_keys, &condition.basis, error) ||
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
    if (!ql_value_object(
            root, "title text task done view modes step after_step project sliders goals claims note", error) ||
        !(lesson->project = project_from_json(ql_value_member(root, "project"), file, error)) ||
        !ql_value_array(sliders, 32, error))
        return NULL;
    const char *const keys[] = {"title", "text", "task", "done", "view", "step"};
    char **const texts[] = {&lesson->title, &lesson->text, &lesson->task,
                            &lesson->done,  &lesson->view, &lesson->step};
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
    if (*lesson->step &&
        !(lesson->after_step = project_from_json(ql_value_member(root, "after_step"), file, error)))
        return NULL;
    QlSpan span = ql_project_span(lesson->project);
    if (!conditions_from_json(ql_value_member(root, "goals"), span, lesson->goals, error) ||
        !conditions_from_json(ql_value_member(root, "claims"), span, lesson->claims, error))
        return NULL;
    const QlMeasure *first = lesson->goals->len ? &g_array_index(lesson->goals, QlCondition, 0).measure : NULL;
    lesson->shows_modes = first && first->kind == QL_MEASURE_LEVEL && first->line >= QL_LINE_CM;
    if (!*lesson->view) {
        g_free(lesson->view);
        lesson->view = g_strdup(!first                              ? "overview"
                                : first->kind >= QL_MEASURE_LOSS_50 ? "filter/loss"
                                                                    : "emissions");
    }
    return ql_value_boolean(ql_value_member(root, "modes"), &lesson->shows_modes, error)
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

double ql_condition_value(const QlCondition *condition, QlSolver *solver, const QlAnalysis *analysis)
{
    g_return_val_if_fail(condition && solver && analysis, NAN);
    return condition->basis < 0 || condition->basis == (int)analysis->whole->basis
               ? ql_measure(condition->measure, solver, analysis)
               : NAN;
}

double ql_condition_shortfall_db(const QlCondition *condition, double value)
{
    g_return_val_if_fail(condition, NAN);
    return isnan(value) ? NAN : fmax(fmax(condition->least - value, value - condition->most), 0);
}

const char *ql_condition_unit(const QlCondition *condition)
{
    return condition->measure.kind == QL_MEASURE_LEVEL ? "dBµV" : "dB";
}

bool ql_lesson_needs_verdict(const QlLesson *lesson)
{
    g_return_val_if_fail(lesson, true);
    bool needs = lesson->goals->len == 0;
    for (guint i = 0; i < lesson->goals->len; i++)
        needs |= g_array_index(lesson->goals, QlCondition, i).measure.kind == QL_MEASURE_MARGIN;
    return needs;
}

QlProject *ql_lesson_take_step(const QlLesson *lesson, const QlProject *project)
{
    g_return_val_if_fail(lesson && lesson->after_step && project, NULL);
    QlProject *copy = ql_project_copy(project);
    ql_terminal_replace(&copy->device, ql_terminal_copy(lesson->after_step->device));
    return copy;
}

bool ql_lesson_is_solved(const QlLesson *lesson, QlSolver *solver, const QlAnalysis *analysis)
{
    g_return_val_if_fail(lesson, false);
    for (guint i = 0; i < lesson->goals->len; i++) {
        const QlCondition *goal = &g_array_index(lesson->goals, QlCondition, i);
        if (ql_condition_shortfall_db(goal, ql_condition_value(goal, solver, analysis)) != 0)
            return false;
    }
    return lesson->goals->len > 0;
}

static int compare_names(const void *a, const void *b)
{
    g_autofree char *first = g_file_get_uri(*(GFile *const *)a), *second = g_file_get_uri(*(GFile *const *)b),
                    *first_key = g_utf8_collate_key_for_filename(first, -1),
                    *second_key = g_utf8_collate_key_for_filename(second, -1);
    return strcmp(first_key, second_key);
}

GPtrArray *ql_lessons_in(GFile *folder)
{
    g_return_val_if_fail(G_IS_FILE(folder), NULL);
    GPtrArray *lessons = g_ptr_array_new_with_free_func(g_object_unref);
    g_autoptr(GFileEnumerator) entries =
        g_file_enumerate_children(folder, G_FILE_ATTRIBUTE_STANDARD_NAME, G_FILE_QUERY_INFO_NONE, NULL, NULL);
    GFileInfo *info = NULL;
    while (entries && g_file_enumerator_iterate(entries, &info, NULL, NULL, NULL) && info)
        if (g_str_has_suffix(g_file_info_get_name(info), ".lesson"))
            g_ptr_array_add(lessons, g_file_get_child(folder, g_file_info_get_name(info)));
    g_ptr_array_sort(lessons, compare_names);
    return lessons;
}

GFile *ql_lesson_after(GFile *lesson)
{
    g_return_val_if_fail(G_IS_FILE(lesson), NULL);
    g_autoptr(GFile) folder = g_file_get_parent(lesson);
    g_autoptr(GPtrArray) lessons = ql_lessons_in(folder);
    for (guint i = 0; i + 1 < lessons->len; i++)
        if (g_file_equal(lessons->pdata[i], lesson))
            return g_object_ref(lessons->pdata[i + 1]);
    return NULL;
}
