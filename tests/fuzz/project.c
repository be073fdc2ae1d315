#include "core/predict/analysis.h"
#include "core/project/project_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(QlFile) file = fuzz_file("a.quietline", data, size);
    GError *error = NULL;
    g_autoptr(QlProject) project = ql_project_parse(file, QL_DATA_AS_SAVED, NULL, &error);
    fuzz_expect_one(project, &error);
    if (!project || (project->sweep && project->sweep->count > 2000))
        return 0;

    g_autoptr(QlSolver) solver = ql_solver_new();
    ql_analysis_unref(ql_analyse(solver, project, QL_ANALYSE_SHORTCUTS, NULL));

    /* What was read can be saved, and what was saved can be read. */
    g_autofree char *text = ql_project_serialise(project, NULL);
    g_autoptr(QlFile) saved = fuzz_file("b.quietline", (const uint8_t *)text, strlen(text));
    g_autoptr(QlProject) back = ql_project_parse(saved, QL_DATA_AS_SAVED, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpuint(back->filter->len, ==, project->filter->len);
    return 0;
}
