#include <dpu_vpd.h>
