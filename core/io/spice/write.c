#include "core/io/spice/write.h"

#include "core/model/lumped.h"
#include "core/model/review.h"

enum {
    DIGITS = 15
};

static const char *const port_names[] = {"device_l", "device_n", "mains_l", "mains_n"};

static QlText node_name(int node)
{
    QlText name = {"0"};
    if (node > 0)
        g_snprintf(name.text, sizeof name.text, "n%d", node);
    return name;
}

static void write_elements(GString *out, const QlNetlist *netlist)
{
    for (guint i = 0; i < netlist->elements->len; i++) {
        const QlElement *element = ql_netlist_element(netlist, i);
        QlText value = ql_general(element->value, DIGITS);
        if (element->kind == 'K')
            g_string_append_printf(out, "K%u L%d L%d %s\n", i + 1, element->a + 1, element->b + 1, value.text);
        else
            g_string_append_printf(out, "%c%u %s %s %s\n",
                                   element->kind == 'R' && element->value == 0 ? 'V' : element->kind, i + 1,
                                   node_name(element->a).text, node_name(element->b).text, value.text);
    }
}

/* The user's title stays a comment, whatever it holds. */
static GString *begin_netlist(const QlProject *project)
{
    g_autofree char *title = g_strdup(project->title ? project->title : "");
    for (char *at = title; *at; at++)
        *at = g_ascii_iscntrl(*at) ? ' ' : *at;
    GString *out = g_string_new(NULL);
    g_string_append_printf(out, "* Quietline%s%.200s\n", *title ? ": " : "", title);
    return out;
}

/* Each port is joined by a source of 0 V, since a stage may leave both sides on one node. */
static bool write_subcircuit(GString *out, const QlProject *project, GError **error)
{
    g_autoptr(QlNetlist) netlist = ql_netlist_new_through();
    int *ports = netlist->ports;
    if (!ql_lump_stages(netlist, project->filter, 0, project->filter->len, ports + 2, error))
        return false;

    g_string_append(out, ".subckt filter device_l device_n mains_l mains_n\n");
    write_elements(out, netlist);
    for (int i = 0; i < 4; i++)
        g_string_append_printf(out, "V%s %s %s 0\n", port_names[i], port_names[i], node_name(ports[i]).text);
    g_string_append(out, ".ends filter\n");
    return true;
}

char *ql_spice_write_filter(const QlProject *project, GError **error)
{
    g_autoptr(GString) out = begin_netlist(project);
    return write_subcircuit(out, project, error) ? g_strdup(out->str) : NULL;
}

/* The open-circuit voltages lie in series with the terminals (Sánchez figure 3.2). */
static bool write_terminal(GString *out, QlNetlist *netlist, const QlTerminal *terminal,
                           const char *const names[2], GError **error)
{
    int lines[] = {ql_netlist_add_node(netlist), ql_netlist_add_node(netlist)};
    QlSections sections = ql_terminal_sections(terminal);
    if (terminal->kind > QL_TERMINAL_LISN || terminal->two_port || terminal->emissions ||
        !ql_lump_sections(netlist, &sections, lines))
        return ql_fail(error, _("the device and the mains have to be a pi network of R, L and C, or a LISN; "
                                "export the filter alone"));

    for (size_t side = 0; side < 2; side++) {
        const double *source = terminal->values + QL_VALUE_L_DBUV + 2 * side;
        g_string_append_printf(out, "V%s %s %s dc 0 ac %s %s\n", names[side], names[side],
                               node_name(lines[side]).text,
                               ql_general(terminal->has_source[side] ? ql_volt(source[0]) : 0, DIGITS).text,
                               ql_general(source[1], DIGITS).text);
    }
    return true;
}

static void write_analysis(GString *out, const QlProject *project)
{
    QlSpan span = ql_project_span(project);
    bool linear = project->sweep_kind == QL_SWEEP_LINEAR || span.stop_hz <= span.start_hz;
    double points = project->sweep ? (double)project->sweep->count : 401;
    double per_decade = fmax(round((points - 1) / log10(span.stop_hz / span.start_hz)), 1);

    /* The circuit is linear, so it needs no operating point, which capacitors in series would not give. */
    g_string_append_printf(out, ".options noopac\n.ac %s %.0f %s %s\n", linear ? "lin" : "dec",
                           linear ? points : per_decade, ql_general(span.start_hz, DIGITS).text,
                           ql_general(span.stop_hz, DIGITS).text);
    g_string_append(out, ".control\nrun\n"
                         "let l_dbuv = db(mag(v(mains_l)) + 1e-26) + 120\n"
                         "let n_dbuv = db(mag(v(mains_n)) + 1e-26) + 120\n"
                         "let cm_dbuv = db(mag(v(mains_l) + v(mains_n)) / 2 + 1e-26) + 120\n"
                         "let dm_dbuv = db(mag(v(mains_l) - v(mains_n)) + 1e-26) + 120\n"
                         "set numdgt = 10\nset width = 200\nset nobreak\n"
                         "print l_dbuv n_dbuv cm_dbuv dm_dbuv\n"
                         "if $?batchmode\nquit\nend\n.endc\n.end\n");
}

char *ql_spice_write_system(const QlProject *project, GError **error)
{
    g_autoptr(GString) out = begin_netlist(project);
    g_autoptr(QlNetlist) ends = ql_netlist_new();
    if (!write_subcircuit(out, project, error) ||
        !write_terminal(out, ends, project->device, port_names, error) ||
        !write_terminal(out, ends, project->mains, port_names + 2, error))
        return NULL;
    write_elements(out, ends);
    g_string_append(out, "Xfilter device_l device_n mains_l mains_n filter\n");
    write_analysis(out, project);
    return g_strdup(out->str);
}
