/* Let A be the matrix of one step, with each weight replaced by the absolute sum of its coefficients, and let |A| be
 * its largest row sum. No sum of values after n steps exceeds |A^n|. The plain bound on that is |A|^n.
 *
 * Here the states are grouped into nodes, and the nodes into strongly connected components. Write A = B + E, where B
 * has the moves within components and E those between. If no path has more than d moves of E, and |B^r| <= K g^r for
 * all r with g >= 1, then expanding the power leaves at most (n + 1)^d products, and
 *
 *     |A^n| <= ((n + 1) |A| K)^d K g^n.
 *
 * Norms are submultiplicative, so for any m one may take g^m = |B^m|, and for K the largest |B^r| / g^r with r < m.
 * Where each component is one cycle of weight 1, this gives g = 1, and the bound is a polynomial in n.
 */
#include "growth.h"

#include "bounds.h"
#include "graph.h"
#include "weights.h"

/* These bear on how long the bound takes and how close it is, but not on whether it holds. */
#define SHORT_BITS 16384.0 /* values up to this length are quick under any bound */
#define MOST_LINKS 2e4     /* of a graph with one node for each state */
#define MOST_PRODUCTS 2e6  /* for the powers of B */
enum {
    MOST_STATES = 2000,
    MOST_WEIGHT_WORDS = 256, /* in one link of that graph */
    LEAST_POWER = 64,
    POWER_PER_NODE = 8, /* g errs by a factor near 2^(1/m), and a long cycle can grow as slowly as 2^(1/nodes) */
    KEPT_BITS = 64
};

enum {
    STEP_COUNT_BITS = 40, /* n + 1 < 2^40, since a query has at most 10^12 steps */
    LEVEL_BITS = 11       /* MOST_STATES < 2^11 */
};

/* The states of one node may follow different rules, of which the heaviest counts. */
typedef struct {
    size_t from, to, rule;
    mpz_t size;
} edge;

typedef struct {
    size_t nodes, start, count;
    edge *edges; /* sorted by `from`, then by rule */
} network;

static mpz_ptr add_edge(network *net, size_t from, size_t to, size_t rule)
{
    edge *added = net->edges + net->count++;
    *added = (edge){.from = from, .to = to, .rule = rule};
    mpz_init(added->size);
    return added->size;
}

/* Makes a node of each state, if the walk has few. Returns whether it did. */
static int by_states(network *net, const ew_problem *problem)
{
    double states = ew_bound_states_ever(problem), links = states * (problem->falls ? states : problem->terms);
    double weight_words = ((double)problem->degree + 1) * (double)problem->weight_limbs;
    if (states > MOST_STATES || links > MOST_LINKS || weight_words > MOST_WEIGHT_WORDS)
        return 0;
    if ((double)problem->query.last < 2 * states) /* the weights' size is known only at levels that the job keeps */
        return 0;
    ew_graph graph = {0};
    int found = ew_graph_init(&graph, problem) && graph.states.count;
    if (found) {
        net->nodes = graph.states.count;
        EW_NEW(net->edges, graph.count + 1);
        for (const ew_link *link = graph.links; link < graph.links + graph.count; link++)
            ew_poly_absolute_sum(add_edge(net, link->from, link->to, link->from), &link->weight);
    }
    ew_graph_clear(&graph);
    return found;
}

/* Makes a node of each layer. An open fall counts as one move. */
static void by_layers(network *net, const ew_problem *problem)
{
    const ew_model *model = problem->model;
    size_t moves = 0;
    for (size_t r = 0; r < model->rules_count; r++)
        moves += model->rules[r].moves_count;
    net->nodes = (size_t)model->layers;
    net->start = (size_t)model->start_layer;
    EW_NEW(net->edges, moves + 1);
    for (size_t r = 0; r < model->rules_count; r++) {
        const ew_rule *rule = model->rules + r;
        for (size_t i = 0; i < rule->moves_count; i++)
            if (problem->weights[r][i].length)
                ew_bound_weight(add_edge(net, (size_t)rule->layer, (size_t)rule->moves[i].layer, r), problem, r, i);
    }
}

typedef struct {
    size_t first, next, end; /* its edges, and the next to follow */
    size_t order, low;       /* as in Tarjan's algorithm; the order is 0 until the node is visited */
    size_t caller, below;    /* the node before it in the search, and on the stack of nodes without a component */
    size_t component;        /* 1 + the first node of its component, or 0 while that is not known */
    size_t crossings;        /* at a component's first node: the most moves of E on a path from there */
} node;

/* Takes the component of `root` off the stack, and returns the new top. All that it leads to is complete. */
static size_t close_component(node *nodes, const network *net, size_t root, size_t top)
{
    for (size_t member = top;; member = nodes[member].below) {
        nodes[member].component = 1 + root;
        for (size_t i = nodes[member].first; i < nodes[member].end; i++) {
            const node *target = nodes + net->edges[i].to;
            if (target->component && target->component != 1 + root)
                nodes[root].crossings = EW_MAX(nodes[root].crossings, nodes[target->component - 1].crossings + 1);
        }
        if (member == root)
            return nodes[root].below;
    }
}

/* Tarjan's algorithm from the start, without recursion, since a long time makes a long chain of layers. */
static void find_components(node *nodes, const network *net)
{
    for (size_t i = net->count; i--;) {
        node *source = nodes + net->edges[i].from;
        source->first = source->next = i;
        source->end = EW_MAX(source->end, i + 1);
    }
    size_t at = net->start, top = at, visited = 1;
    nodes[at].order = nodes[at].low = visited;
    while (!nodes[net->start].component) {
        node *here = nodes + at;
        if (here->next == here->end) {
            if (here->low == here->order)
                top = close_component(nodes, net, at, top);
            at = here->caller;
            nodes[at].low = EW_MIN(nodes[at].low, here->low);
            continue;
        }
        size_t to = net->edges[here->next++].to;
        if (!nodes[to].order) {
            nodes[to].order = nodes[to].low = ++visited;
            nodes[to].caller = at;
            nodes[to].below = top;
            at = top = to;
        } else if (!nodes[to].component) {
            here->low = EW_MIN(here->low, nodes[to].order);
        }
    }
}

/* Sets `after` to bounds on the row sums of B^(r+1), from those of B^r. Returns the largest. */
static mpz_srcptr next_sums(mpz_ptr after, mpz_srcptr before, const network *net, const node *nodes, mpz_ptr sum)
{
    mpz_srcptr largest = after;
    for (size_t from = 0; from < net->nodes; from++) {
        const node *source = nodes + from;
        mpz_set_ui(after + from, 0);
        for (size_t i = source->first; source->component && i < source->end;) {
            mpz_set_ui(sum, 0);
            for (size_t rule = net->edges[i].rule; i < source->end && net->edges[i].rule == rule; i++)
                if (nodes[net->edges[i].to].component == source->component)
                    mpz_addmul(sum, net->edges[i].size, before + net->edges[i].to);
            if (mpz_cmp(sum, after + from) > 0)
                mpz_swap(sum, after + from);
        }
        if (mpz_cmp(after + from, largest) > 0)
            largest = after + from;
    }
    return largest;
}

/* Returns log2 g and log2 K, from the powers of B up to m. Their row sums are kept short by rounding up. */
static ew_bits_bound within_components(const network *net, const node *nodes, size_t m)
{
    mpz_ptr sums;
    mpz_t scratch;
    double *norms, dropped = 0; /* norms[r] >= log2 |B^r|, and the sums are in units of 2^dropped */
    EW_NEW(sums, 2 * net->nodes);
    EW_NEW(norms, m + 1);
    mpz_init(scratch);
    for (size_t i = 0; i < 2 * net->nodes; i++)
        mpz_init_set_ui(sums + i, 1);
    for (size_t r = 1; r <= m; r++) {
        mpz_ptr after = sums + r % 2 * net->nodes, before = sums + (r - 1) % 2 * net->nodes;
        mpz_srcptr largest = next_sums(after, before, net, nodes, scratch);
        size_t bits = mpz_sizeinbase(largest, 2), excess = bits > KEPT_BITS ? bits - KEPT_BITS : 0;
        norms[r] = dropped + (r == m ? ew_log2_bound(largest) : (double)bits);
        for (size_t i = 0; excess && i < net->nodes; i++)
            mpz_cdiv_q_2exp(after + i, after + i, excess);
        dropped += (double)excess;
    }
    ew_bits_bound bound = {.per_step = norms[m] / (double)m};
    for (size_t r = 1; r < m; r++)
        bound.constant = EW_MAX(bound.constant, norms[r] - (double)r * bound.per_step);
    for (size_t i = 0; i < 2 * net->nodes; i++)
        mpz_clear(sums + i);
    mpz_clear(scratch);
    ew_release(sums);
    ew_release(norms);
    return bound;
}

void ew_refine_growth(ew_problem *problem)
{
    if (problem->growth * (double)problem->query.last <= SHORT_BITS)
        return;
    network net = {0};
    int has_states = by_states(&net, problem);
    if (!has_states)
        by_layers(&net, problem);
    node *nodes;
    EW_NEW(nodes, net.nodes);
    find_components(nodes, &net);

    double power = (double)(LEAST_POWER + POWER_PER_NODE * net.nodes);
    double products = (double)(net.count + net.nodes) * ((double)problem->weight_limbs + 1);
    power = EW_MIN(EW_MIN(power, MOST_PRODUCTS / products), (double)problem->query.last);
    ew_bits_bound bound = within_components(&net, nodes, (size_t)EW_MAX(power, 1));
    double each_crossing = STEP_COUNT_BITS + problem->growth + bound.constant;
    if (has_states) /* a state's row has a fall once for each level, and `growth` may not */
        each_crossing += LEVEL_BITS * problem->falls;
    bound.constant += (double)nodes[net.start].crossings * each_crossing;
    if (!has_states) {
        bound.per_step += problem->for_falls.per_step;
        bound.constant += problem->for_falls.constant;
    }
    problem->far_bound = bound;

    for (size_t i = 0; i < net.count; i++)
        mpz_clear(net.edges[i].size);
    ew_release(net.edges);
    ew_release(nodes);
}
