/* How much memory this process may still use. GMP aborts when it runs out, so jobs are checked first. */
#ifndef EW_ALLOWANCE_H
#define EW_ALLOWANCE_H

/* Bytes. Lowers `threads` to what fits beside the job under a limit on address space. */
double ew_allowance(int *threads);

#endif
