#include "app/shortcuts.h"

#include "core/base.h"

/* A row without keys begins a group; one without an action belongs to a widget. */
static const struct {
    const char *title, *keys, *action;
} shortcuts[] = {
    {N_("Project")},
    {N_("New Project"), "<Control>n", "win.new"},
    {N_("Open a project"), "<Control>o", "win.open"},
    {N_("Import"), "<Control>i", "win.import"},
    {N_("Paste a table"), "<Control>v"},
    {N_("Save Project"), "<Control>s", "win.save"},
    {N_("Save as"), "<Control><Shift>s", "win.save-as"},
    {N_("A PDF report"), "<Control>e", "win.export::report"},
    {N_("Undo"), "<Control>z", "win.undo"},
    {N_("Redo"), "<Control><Shift>z <Control>y", "win.redo"},
    {N_("Close the window"), "<Control>w", "window.close"},
    {N_("Quit"), "<Control>q", "app.quit"},
    {N_("View")},
    {N_("Overview"), "<Alt>1", "win.view::overview"},
    {N_("Filter"), "<Alt>2", "win.view::filter"},
    {N_("Device"), "<Alt>3", "win.view::device"},
    {N_("Mains"), "<Alt>4", "win.view::mains"},
    {N_("Design"), "<Alt>5", "win.view::design"},
    {N_("Compare"), "<Alt>6", "win.view::compare"},
    {N_("Pin the curves"), "<Control>p", "win.pin"},
    {N_("Presentation mode"), "F5", "app.presentation"},
    {N_("Help"), "F1", "app.help"},
    {N_("Keyboard shortcuts"), "<Control>question", "app.shortcuts"},
    {N_("Schematic")},
    {N_("Select a stage"), "Left Right"},
    {N_("Move it"), "<Control>Left <Control>Right"},
    {N_("Bypass or Restore"), "b"},
    {N_("Remove"), "Delete"},
    {N_("Sliders")},
    {N_("Next value"), "Up Down"},
    {N_("Six values on"), "Page_Up Page_Down"},
};

void ql_shortcuts_install(GtkApplication *application)
{
    for (size_t i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        g_auto(GStrv) keys = shortcuts[i].action ? g_strsplit(shortcuts[i].keys, " ", -1) : NULL;
        if (keys)
            gtk_application_set_accels_for_action(application, shortcuts[i].action, (const char *const *)keys);
    }
}

void ql_shortcuts_show(GtkWindow *parent)
{
    g_autoptr(GString) xml =
        g_string_new("<interface><object class='GtkShortcutsWindow' id='window'><child><object "
                     "class='GtkShortcutsSection'><property name='max-height'>12</property>");
    for (size_t i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        g_autofree char *title = g_markup_escape_text(_(shortcuts[i].title), -1),
                        *keys = shortcuts[i].keys ? g_markup_escape_text(shortcuts[i].keys, -1) : NULL;
        if (keys)
            g_string_append_printf(
                xml,
                "<child><object class='GtkShortcutsShortcut'><property name='title'>%s</property><property "
                "name='accelerator'>%s</property></object></child>",
                title, keys);
        else
            g_string_append_printf(
                xml, "%s<child><object class='GtkShortcutsGroup'><property name='title'>%s</property>",
                i ? "</object></child>" : "", title);
    }
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(
        g_string_append(xml, "</object></child></object></child></object></interface>")->str, -1);
    GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "window"));
    g_object_set(window, "transient-for", parent, "modal", TRUE, "destroy-with-parent", TRUE, NULL);
    gtk_window_present(window);
}
