#include "band.h"

#include "bounds.h"
#include "weights.h"

#include <stdlib.h>

#define MOST_LEVEL 1e15 /* the bounds on levels are doubles, which are exact up to here */
#define MOST_STATES 2e9 /* in all phases; a number fits 32 bits */

static long gcd(long a, long b)
{
    return b ? gcd(b, a % b) : labs(a);
}

static long residue(long number, long modulus)
{
    return (number % modulus + modulus) % modulus;
}

/* Finds the greatest stride modulo which all jumps are the same, and their residue. */
static void find_stride(ew_grid *grid, const ew_problem *problem)
{
    const ew_model *model = problem->model;
    long stride = model->named ? 1 : 0, first = 0, seen = 0;
    for (size_t r = 0; r < model->rules_count; r++)
        for (size_t i = 0; i < model->rules[r].moves_count; i++) {
            const ew_move *move = model->rules[r].moves + i;
            if (!problem->weights[r][i].length)
                continue;
            long jump = move->reach == EW_TO ? move->jump - model->rules[r].level : move->jump;
            if (move->reach == EW_BELOW || (move->reach == EW_TO && model->rules[r].period))
                stride = 1;
            if (!seen++)
                first = jump;
            stride = gcd(stride, jump - first);
        }
    grid->stride = EW_MAX(stride, 1);
    grid->jump = residue(first, grid->stride);
}

/* Returns the levels that the walk may be on after so many steps, and from which it can reach the query's sum in those
 * that are left. */
static ew_span levels_kept(const ew_problem *problem, double steps, double left)
{
    const ew_query *query = &problem->query;
    double low = ew_lowest_level(problem, steps);
    double high = EW_MIN(ew_highest_level(problem, steps), (double)query->max_level);
    if (!query->rows) {
        low = EW_MAX(low, (double)query->level - left * (double)problem->rise);
        if (!problem->falls) /* whose running sums come down from the very top */
            high = EW_MIN(high, (double)query->top + left * (double)problem->fall);
    }
    if (problem->falls) /* which may go below the model's lowest level with the weight 0 */
        low = EW_MAX(low, 0);
    return low <= high ? (ew_span){(long)low, (long)high + 1} : (ew_span){0, 0};
}

ew_span ew_kept_levels(const ew_problem *problem, unsigned long steps)
{
    return levels_kept(problem, (double)steps, (double)(problem->query.last - steps));
}

ew_span ew_span_hull(ew_span a, ew_span b)
{
    if (a.low >= a.end || b.low >= b.end)
        return a.low < a.end ? a : b;
    return (ew_span){EW_MIN(a.low, b.low), EW_MAX(a.end, b.end)};
}

int ew_grid_init(ew_grid *grid, const ew_problem *problem)
{
    const ew_model *model = problem->model;
    double last = (double)problem->query.last;
    if (ew_lowest_level(problem, last) < -MOST_LEVEL || ew_highest_level(problem, last) > MOST_LEVEL)
        return 0;
    find_stride(grid, problem);
    grid->levels = levels_kept(problem, last, last);
    grid->columns = (long)(model->layers - model->named) * (problem->falls ? 2 : 1);
    long places = (grid->levels.end - grid->levels.low) / grid->stride + 1;
    if (((double)places * (double)EW_MAX(grid->columns, 1) + model->named) * (double)grid->stride > MOST_STATES)
        return 0;
    grid->states = places * grid->columns + model->named;
    return 1;
}

int ew_band_init(ew_band *band, const ew_problem *problem)
{
    *band = (ew_band){.problem = problem};
    ew_grid_init(&band->grid, problem);
    ew_poly_parse(&band->one, "1");
    band->lists = calloc((size_t)(band->grid.states * band->grid.stride), sizeof *band->lists);
    return band->lists != NULL;
}

void ew_band_clear(ew_band *band)
{
    for (long i = 0; band->lists && i < band->grid.states * band->grid.stride; i++)
        if (band->lists[i].links)
            ew_release(band->lists[i].links);
    free(band->lists);
    ew_poly_clear(&band->one);
    ew_poly_clear(&band->weight);
    ew_entries_clear(&band->kept);
}

long ew_band_phase(const ew_band *band, unsigned long steps)
{
    const ew_grid *grid = &band->grid;
    long moved = (long)steps % grid->stride * grid->jump;
    return residue(band->problem->model->start_level - grid->levels.low + moved, grid->stride);
}

/* Returns the first number in a place. With named states the stride is 1. */
static long first_in(const ew_band *band, long place)
{
    return place * band->grid.columns + (band->grid.levels.low + place > 0 ? band->problem->model->named : 0);
}

/* The running sums have the layers after the model's. */
long ew_band_number(const ew_band *band, int layer, long level)
{
    long first = first_in(band, (level - band->grid.levels.low) / band->grid.stride);
    return first + layer - (level ? band->problem->model->named : 0);
}

ew_span ew_band_states(const ew_band *band, ew_span levels, long phase)
{
    const ew_grid *grid = &band->grid;
    if (levels.low >= levels.end)
        return (ew_span){0, 0};
    long rounding_up = grid->stride - 1 - phase - grid->levels.low;
    return (ew_span){first_in(band, (levels.low + rounding_up) / grid->stride),
                     first_in(band, (levels.end + rounding_up) / grid->stride)};
}

int ew_band_state(int *layer, long *level, const ew_band *band, long number, long phase)
{
    const ew_model *model = band->problem->model;
    const ew_grid *grid = &band->grid;
    long among_named = number + grid->levels.low * grid->columns;
    if (0 <= among_named && among_named < model->named) {
        *layer = (int)among_named;
        *level = 0;
        return 1;
    }
    if (among_named >= 0)
        number -= model->named;
    *layer = (int)(number % grid->columns) + model->named;
    *level = grid->levels.low + number / grid->columns * grid->stride + phase;
    return *layer < model->layers;
}

/* Adds a link to the list of the state that it leads to. */
static void add_link(ew_band *band, ew_band_link link, int layer, long level)
{
    long target = ew_band_number(band, layer, level), phase = (level - band->grid.levels.low) % band->grid.stride;
    ew_band_links *list = band->lists + phase * band->grid.states + target;
    if (list->count == list->capacity) {
        list->capacity += list->capacity / 2 + 3;
        list->links = ew_resize(list->links, list->capacity, sizeof *list->links);
    }
    list->links[list->count++] = link;
    band->slope = EW_MAX(band->slope, labs(target - link.source));
    band->most_links = EW_MAX(band->most_links, list->count);
}

/* Returns a polynomial whose coefficients last as long as the links to them must. */
static ew_poly *weight_storage(ew_band *band)
{
    return ew_has_long_weights(band->problem) ? &ew_entries_append(&band->kept, 0, 0, 0)->poly : &band->weight;
}

/* Returns a link from a state, which is not yet in any list. */
static ew_band_link link_from(const ew_band *band, int layer, long level, mpz_srcptr multiplier)
{
    ew_band_link link = {.source = (int32_t)ew_band_number(band, layer, level)};
    if (ew_has_long_weights(band->problem))
        link.long_multiplier = multiplier;
    else
        link.multiplier = mpz_get_d(multiplier);
    return link;
}

static int running_sum_of(const ew_model *model, int layer)
{
    return layer + model->layers - model->named;
}

/* Links one move of a rule from a level: once for each power of alpha in its weight there. */
static void link_move(ew_band *band, const ew_rule *rule, size_t index, long from)
{
    const ew_problem *problem = band->problem;
    const ew_model *model = problem->model;
    const ew_move *move = rule->moves + index;
    const ew_poly *weight = problem->weights[rule - model->rules] + index;
    int layer = move->layer;
    long level = move->reach == EW_TO ? move->jump : from + move->jump;
    if (move->reach == EW_BELOW) {
        layer = running_sum_of(model, layer);
        level = EW_MIN(level, band->grid.levels.end - 1);
    }
    if (!weight->length || level < band->grid.levels.low || level >= band->grid.levels.end)
        return;
    size_t shift = 0;
    if (!ew_move_is_plain(move)) {
        long k = rule->period ? (from - rule->level) / rule->period - move->k_origin : 0;
        if ((move->ratio && k < 0) || move->shift + move->k_rate * k < 0)
            return; /* the walk never comes to a state with a negative exponent */
        ew_poly *own = weight_storage(band);
        shift = ew_weight_at(own, weight, move, k, model, &problem->scaling);
        weight = own;
    }
    int is_only = rule->moves_count == 1 && !problem->falls && weight->length == 1 && !shift;
    for (size_t i = 0; i < weight->length; i++) {
        if (!mpz_sgn(weight->c + i))
            continue;
        ew_band_link link = link_from(band, rule->layer, from, weight->c + i);
        link.power = shift + i;
        link.only = is_only && !mpz_cmp_ui(weight->c, 1);
        add_link(band, link, layer, level);
    }
}

/* Links the running sum of the falls at a level to its state, and to the running sum one level below. */
static void link_running_sum(ew_band *band, int layer, long level)
{
    int sum = running_sum_of(band->problem->model, layer);
    ew_band_link link = link_from(band, sum, level, band->one.c);
    link.same_step = 1;
    add_link(band, link, layer, level);
    if (level > band->grid.levels.low)
        add_link(band, link, sum, level - 1);
}

/* Links all moves from the states of one level. */
static void link_level(ew_band *band, long level)
{
    const ew_model *model = band->problem->model;
    for (int layer = level ? model->named : 0; layer < model->layers; layer++) {
        const ew_rule *rule = ew_rule_for(model, layer, level);
        for (size_t i = 0; rule && i < rule->moves_count; i++)
            link_move(band, rule, i, level);
        if (band->problem->falls && layer >= model->named)
            link_running_sum(band, layer, level);
    }
}

int ew_band_link_more(ew_band *band, ew_span levels)
{
    ew_span *linked = &band->linked;
    if (levels.low >= levels.end)
        return 0;
    if (linked->low == linked->end)
        *linked = (ew_span){levels.low, levels.low};
    if (linked->end < levels.end)
        link_level(band, linked->end++);
    else if (linked->low > levels.low)
        link_level(band, --linked->low);
    else
        return 0;
    return 1;
}
