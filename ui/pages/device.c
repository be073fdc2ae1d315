#include "ui/pages/pages.h"

GtkWidget *ql_device_page_new(QlDocument *document, QlPlotLink *link)
{
    return ql_capture_view_page_new(document, link);
}
