#include "characteristic.h"

#include "transitions.h"

enum { LISTS = 3 }; /* of polynomials in one array: the traces, the modulus and the vector */

static size_t list_length(const ew_characteristic *self)
{
    return 2 * self->graph.states.count + 1;
}

/* Adds one state's share to the trace of each power of the matrix. */
static void add_traces(ew_characteristic *self, size_t state)
{
    ew_graph_unit_vector(self->vector, &self->graph, state);
    for (size_t power = 1; power <= self->graph.states.count; power++) {
        ew_graph_step(self->vector, &self->graph);
        ew_poly_add(self->traces + power, self->vector + state);
    }
}

/* Newton's identities give 1 - det(1 - x matrix), from which the characteristic polynomial is read backward. */
static void find_modulus(ew_characteristic *self)
{
    ew_poly *backward;
    size_t size = self->graph.states.count, last = 0;
    EW_NEW(backward, size + 1);
    for (size_t k = 1; k <= size; k++) {
        mpz_t divisor;
        for (size_t i = 1; i < k; i++)
            ew_poly_addmul(backward + k, backward + k - i, self->traces + i);
        ew_poly_negate(backward + k);
        ew_poly_add(backward + k, self->traces + k);
        ew_poly_divide_number(backward + k, mpz_roinit_n(divisor, &(mp_limb_t){k}, 1));
        if (backward[k].length) {
            self->period = self->period ? mpn_gcd_1(&(mp_limb_t){k}, 1, self->period) : k;
            last = k;
        }
    }
    self->period = EW_MAX(self->period, 1);
    self->degree = last / self->period;
    self->transient = size - last;
    for (size_t i = 1; i <= self->degree; i++)
        ew_poly_swap(self->modulus + self->degree - i, backward + i * self->period);
    ew_polys_free(backward, size + 1);
}

int ew_characteristic_advance(ew_characteristic *self, const ew_problem *problem)
{
    if (!self->traces) {
        if (!ew_graph_init(&self->graph, problem))
            return EW_NO_MEMORY;
        EW_NEW(self->traces, LISTS * list_length(self));
        self->modulus = self->traces + list_length(self);
        self->vector = self->modulus + list_length(self);
        return EW_WORKING;
    }
    if (self->traced < self->graph.states.count) {
        add_traces(self, self->traced++);
        return EW_WORKING;
    }
    find_modulus(self);
    ew_graph_unit_vector(self->vector, &self->graph, 0);
    return EW_OK;
}

int ew_characteristic_deliver_row(ew_characteristic *self, ew_run *run)
{
    ew_transitions transitions = {0};
    int found = ew_transitions_show(&transitions, &self->row, &self->graph.states, run->problem, run->steps);
    for (size_t i = 0; found && i < self->row.count; i++)
        ew_transitions_add_up(&self->row.entries[i].poly, &transitions, i);
    ew_transitions_clear(&transitions);
    ew_entries_drop_zeros(run->row = &self->row);
    return found ? EW_OK : EW_NO_MEMORY;
}

void ew_characteristic_clear(ew_characteristic *self)
{
    ew_polys_free(self->traces, LISTS * list_length(self));
    ew_graph_clear(&self->graph);
    ew_entries_clear(&self->row);
}

static double links_of(const ew_problem *problem, double states)
{
    return states * (problem->falls ? states : problem->terms);
}

double ew_cost_of_early_step(const ew_problem *problem, double states)
{
    return links_of(problem, states) * ew_cost_pass(ew_state_size(problem, states / 2), (double)problem->weight_limbs);
}

/* These are allowances in the estimate of memory, on which no result depends. */
#define LINK_BYTES 100       /* for a link of the graph, beside its weight's limbs */
#define EARLY_LIMB_BYTES 1e3 /* for each state, and each limb that an early value may have */

double ew_characteristic_bytes(const ew_problem *problem, double states)
{
    double link_bytes = LINK_BYTES + 8 * (double)problem->weight_limbs;
    double early_limbs = (1 + states * problem->growth / 64) * (1 + states * (double)problem->degree / 8);
    return links_of(problem, states) * link_bytes + EARLY_LIMB_BYTES * states * early_limbs;
}
