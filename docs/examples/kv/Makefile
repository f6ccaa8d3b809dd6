# eval "$(pim-emu env)"; make; ./kv 64
#
# PIM is the checkout, or share/pim-malloc of an installation.
PIM ?= ../../..
PIM_MALLOC = -I$(PIM)/include -I$(PIM)/src/dpu $(wildcard $(PIM)/src/core/*.c $(PIM)/src/fast/*.c $(PIM)/src/dpu/*.c)

all: kv kernel

kv: host.c kv.h
	$(CC) -std=c11 -O2 -Wall -Wextra -o $@ $< `dpu-pkg-config --cflags --libs dpu`

kernel: kernel.c kv.h
	dpu-upmem-dpurte-clang -O2 -Wall -Wextra -DNR_TASKLETS=16 -o $@ $< $(PIM_MALLOC)

clean:
	$(RM) kv kernel

.PHONY: all clean
