/* What `lockbench verify` prints: a matrix of locks by checks, or the same as JSON. */
#ifndef VERIFY_MATRIX_H
#define VERIFY_MATRIX_H

#include "base/json.h"
#include "verify/examine.h"

/* The table comes a row at a time, so that it shows progress. */
void matrix_print_header(FILE *out);
void matrix_print_row(FILE *out, const struct examination *examination);
/* Why each failure failed, how to see it again, and the totals. */
void matrix_print_summary(FILE *out, const struct examination *examinations, size_t count,
                          const struct verify_settings *settings);

json_t *matrix_json(const struct examination *examinations, size_t count,
                    const struct verify_settings *settings);

#endif
