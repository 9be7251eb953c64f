#include "render/result_view.h"

static bool read_item(void *item, const struct document *document, struct error *error)
{
    return result_read(item, document, error);
}

static void release_item(void *item)
{
    result_free(item);
}

static void fill_page(struct page *page, const struct view_input *input)
{
    const struct result *results = input->items;
    struct table *table = page_table(page, "workload|lock|threads|status|ops/s");

    for (size_t i = 0; i < input->count; i++)
        for (size_t j = 0; j < results[i].case_count; j++) {
            const struct case_result *one = &results[i].cases[j];

            table_row(table);
            table_add(table, cell_text(one->workload));
            table_add(table, cell_text(one->lock));
            table_add(table, cell_number(one->params.threads, 0));
            table_add(table, cell_text(status_names[one->status]));
            table_add(table, cell_count(case_summary(one, METRIC_OPS_PER_S).median));
        }
}

const struct view result_view = {
    .format = RESULT_FORMAT,
    .size = sizeof(struct result),
    .read = read_item,
    .release = release_item,
    .page = fill_page,
};

void print_result(FILE *out, const struct result *result)
{
    struct page page = {0};

    fill_page(&page, &(struct view_input){.items = result, .count = 1});
    page_print(out, &page);
    page_free(&page);
}
