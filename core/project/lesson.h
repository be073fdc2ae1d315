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
} QlCondition;

typedef struct {
    char *title, *text, *task, *done, *view;
    QlProject *project;
    GArray *sliders, *goals, *claims;
} QlLesson;

QL_DECLARE_SHARED(QlLesson, ql_lesson)

/* The texts are in the first of `languages` that the lesson has, else in English. */
QlLesson *ql_lesson_read(const QlFile *file, const char *const *languages, GError **error);
/* Without reading the project. */
char *ql_lesson_read_title(const QlFile *file, const char *const *languages);

bool ql_lesson_is_solved(const QlLesson *lesson, QlSolver *solver, const QlAnalysis *analysis);
