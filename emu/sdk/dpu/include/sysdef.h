/* Both types hold a tasklet's number. */
#ifndef PIM_SDK_SYSDEF_H
#define PIM_SDK_SYSDEF_H

typedef unsigned int sysname_t;
typedef unsigned int thread_id_t;

#endif
