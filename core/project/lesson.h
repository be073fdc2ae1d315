/* NAME.lesson: a project with a few sentences, chosen sliders and a goal. docs/teaching.md describes the
 * format. */
#pragma once

#include "core/predict/measure.h"

typedef struct {
    QlKnob knob;
    double solution; /* NAN if the lesson gives none */
} QlLessonSlider;

/* A goal, or a figure that the text states. */
typedef struct {
    QlMeasure measure;
    double least, most;
    bool once_solved;
    int basis; /* the QlBasis that it holds on; -1 for any */
} QlCondition;

typedef struct {
    char *title, *text, *task, *done, *view;
    QlProject *project;
    bool shows_modes;
    /* Optional: a button that gives the device the scans of another project. */
    char *step;
    QlProject *after_step;
    GArray *sliders, *goals, *claims;
} QlLesson;

QL_DECLARE_SHARED(QlLesson, ql_lesson)

/* The texts are in the first of `languages` that the lesson has, else in English. */
QlLesson *ql_lesson_read(const QlFile *file, const char *const *languages, GError **error);
/* Without reading the project. */
char *ql_lesson_read_title(const QlFile *file, const char *const *languages);

/* The figure that the condition is about; NAN if there is none, or the analysis is on another basis. */
double ql_condition_value(const QlCondition *condition, QlSolver *solver, const QlAnalysis *analysis);
/* By how many dB that value misses it; 0 if it does not, and NAN for NAN. */
double ql_condition_shortfall_db(const QlCondition *condition, double value);
/* "dB" or "dBµV". */
const char *ql_condition_unit(const QlCondition *condition);
/* Whether the verdict is the lesson's subject. */
bool ql_lesson_needs_verdict(const QlLesson *lesson);
/* A new copy of `project`, with the device as it is after the lesson's step. */
QlProject *ql_lesson_take_step(const QlLesson *lesson, const QlProject *project);

bool ql_lesson_is_solved(const QlLesson *lesson, QlSolver *solver, const QlAnalysis *analysis);

/* A new array of the GFile of each lesson in the folder, in the order of their names and numbers. */
GPtrArray *ql_lessons_in(GFile *folder);
/* The one that follows there, as a new reference; NULL after the last. */
GFile *ql_lesson_after(GFile *lesson);
