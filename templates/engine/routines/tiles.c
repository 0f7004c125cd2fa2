#include "tiles.h"

/* These bear only on speed. */
#define FRONT_BYTES 3e5        /* for the values around the front, which should stay in the second cache */
#define BLOCK_BYTES 5e4        /* for a block of one row; smaller ones fit the first cache, but cost more calls */
#define TILE_NANOSECONDS 2e6   /* a tile is not interrupted */
#define SHARED_NANOSECONDS 3e5 /* less work is not shared between threads */
enum { TILES_PER_THREAD = 4 }; /* so that the threads end at about the same time */

ew_tiles ew_tiles_for(ew_span states, long slope, long depth, double bytes, double nanoseconds, int threads)
{
    double all = (double)EW_MAX(states.end - states.low, 1), widest = all;
    if (threads > 1 && all * (double)depth * nanoseconds > SHARED_NANOSECONDS)
        widest = all / (TILES_PER_THREAD * threads);
    double width = 1;
    for (; depth; depth--) {
        double needed = 2 * (double)slope * (double)(depth - 1);
        width = EW_MIN(widest, TILE_NANOSECONDS / (nanoseconds * (double)depth));
        if (depth == 1 || ((needed <= width || width == all) && EW_MIN(needed, 2 * all) * bytes <= FRONT_BYTES))
            break;
    }
    ew_tiles tiles = {.states = states, .slope = slope, .depth = depth, .width = (long)width + 1};
    tiles.block = EW_MAX((long)(BLOCK_BYTES / bytes), EW_MAX(slope, 1));
    tiles.count = (size_t)(((long)all + tiles.width - 1) / tiles.width);
    return tiles;
}

/* Makes the states that lie in a span in the first row, and whose ends move by so much in each later one. */
static void make_trapezoid(const ew_tiles *tiles, ew_span first, long low_moves, long end_moves, ew_states_maker *make,
                           void *context)
{
    long lowest_front = first.low + (tiles->depth - 1) * (low_moves - tiles->slope);
    for (long front = first.end; front > lowest_front; front -= tiles->block)
        for (long before = 0; before < tiles->depth; before++) {
            long end = front + before * tiles->slope;
            ew_span part = {EW_MAX(end - tiles->block, first.low + before * low_moves),
                            EW_MIN(end, first.end + before * end_moves)};
            if (part.low < part.end)
                make(context, before + 1, part);
        }
}

void ew_make_tile(const ew_tiles *tiles, size_t index, ew_states_maker *make, void *context)
{
    long end = tiles->states.end - (long)index * tiles->width;
    int is_last = index + 1 == tiles->count;
    ew_span first = {is_last ? tiles->states.low : end - tiles->width, end};
    make_trapezoid(tiles, first, is_last ? 0 : tiles->slope, index ? -tiles->slope : 0, make, context);
}

void ew_make_gap(const ew_tiles *tiles, size_t index, ew_states_maker *make, void *context)
{
    long border = tiles->states.end - (long)(index + 1) * tiles->width;
    make_trapezoid(tiles, (ew_span){border, border}, -tiles->slope, tiles->slope, make, context);
}
