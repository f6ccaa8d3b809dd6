#include "engine.h"
#include "standin/decode.h"
