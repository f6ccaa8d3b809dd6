/* Declares nothing of its own: the compiler turns each use of an MRAM pointer into DMA. */
#include <attributes.h>
