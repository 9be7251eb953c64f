#include "render/chart_data.h"

#include "render/escape.h"

void chart_write_data(FILE *out, const struct chart *chart)
{
    put_gnuplot(out, chart->name);
}
