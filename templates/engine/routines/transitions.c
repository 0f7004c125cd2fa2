#include "transitions.h"

#include <limits.h>
#include <string.h>

/* steps * jump, or a distance beyond every level */
static long reach(unsigned long steps, long jump)
{
    return jump && steps > (unsigned long)(LONG_MAX / 2 / jump) ? LONG_MAX / 2 : (long)steps * jump;
}

int ew_edges_find(ew_edges *edges, ew_cells *targets, const ew_cells *sources, const ew_problem *problem,
                  unsigned long steps)
{
    const ew_model *model = problem->model;
    const ew_query *query = &problem->query;
    long floor = model->integers ? LONG_MIN : 0, ceiling = query->max_level;
    if (!query->rows && query->moment == EW_NO_MOMENT) { /* only states that can still reach the one asked for */
        floor = EW_MAX(floor, query->level - reach(query->last - steps, problem->rise));
        ceiling = EW_MIN(ceiling, query->level + reach(query->last - steps, problem->fall));
    }

    size_t count = 1;
    long low = LONG_MAX, high = LONG_MIN;
    for (const ew_cell *source = sources->cells; source != sources->cells + sources->count; source++) {
        const ew_rule *rule = ew_rule_for(model, source->layer, source->level);
        for (size_t i = 0; rule && i < rule->moves_count; i++) {
            const ew_poly *weight = problem->weights[rule - model->rules] + i;
            int layer = rule->moves[i].layer;
            long level = layer < model->named ? 0 : source->level + rule->moves[i].jump;
            if (!weight->length || level < floor || level > ceiling)
                continue;
            if (count >= edges->capacity)
                edges->edges = ew_resize(edges->edges, edges->capacity = 2 * count + 16, sizeof *edges->edges);
            edges->edges[count++] = (ew_edge){source, weight, layer, level, 0};
            if (layer >= model->named) {
                low = EW_MIN(low, level);
                high = EW_MAX(high, level);
            }
        }
    }

    /* One slot for each named state, then for each level and layer. */
    size_t named = (size_t)model->named, layers = (size_t)model->layers - named;
    size_t slots = named + (low <= high ? (size_t)(high - low + 1) * layers : 0);
    if (!(edges->first = ew_buffer_reserve(&edges->buffer, slots * sizeof *edges->first)))
        return 0;
    memset(edges->first, 0, slots * sizeof *edges->first);
    for (size_t i = 1; i < count; i++) {
        ew_edge *edge = edges->edges + i;
        size_t slot = (size_t)edge->layer + (edge->layer < model->named ? 0 : (size_t)(edge->level - low) * layers);
        edge->next = edges->first[slot];
        edges->first[slot] = i;
    }
    targets->count = 0;
    for (size_t slot = 0; slot < slots; slot++)
        if (edges->first[slot]) {
            const ew_edge *edge = edges->edges + edges->first[slot];
            edges->first[targets->count] = edges->first[slot];
            ew_cells_append(targets, steps, edge->layer, edge->level);
        }
    return 1;
}

void ew_edges_clear(ew_edges *edges)
{
    ew_release(edges->edges);
    ew_buffer_clear(&edges->buffer);
}
