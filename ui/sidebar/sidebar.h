/* The verdict above the cards. It stays in view on every page. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

/* A lesson takes the place of the cards. */
GtkWidget *ql_sidebar_new(QlDocument *document);
