#include "core/predict/analysis.h"
#include "core/project/import.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(QlFile) file = fuzz_file("table.csv", data, size);
    g_autoptr(QlScanRecipe) recipe = ql_scan_recipe_new(file);
    g_autoptr(QlContents) contents = ql_contents_read(recipe);
    g_autoptr(QlProject) project = ql_project_new();
    g_autoptr(QlLimit) limit = ql_limit_find("cispr25-5", NULL);
    ql_project_set_limit(project, limit);

    for (QlRole role = 0; role < QL_ROLE_COUNT; role++) {
        if (!ql_contents_allow(contents, role))
            continue;
        g_autoptr(QlImport) import = ql_import_propose(contents, project, role);
        g_autoptr(QlImported) imported = ql_import_apply(import, contents, project, NULL);
        fuzz_expect_one(imported->project, &imported->error);
        if (imported->project && role == QL_ROLE_SCAN) {
            ql_project_unref(project);
            project = ql_project_ref(imported->project);
        }
        if (imported->project && imported->project->device->emissions) {
            g_autoptr(QlSolver) solver = ql_solver_new();
            ql_analysis_unref(ql_analyse(solver, imported->project, 0, NULL));
        }
    }
    return 0;
}
