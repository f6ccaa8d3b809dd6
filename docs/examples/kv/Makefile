# eval "$(pim-emu env)"; make; ./kv 64
#
# PIM is the checkout, or share/pim-malloc of an installation.
PIM ?= ../../..
PIM_MALLOC = -I$(PIM)/include $(PIM)/src/pim_malloc.c

all: kv kernel

kv: host.c kv.h
	$(CC) -std=c11 -O2 -Wall -Wextra -o $@ $< `dpu-pkg-config --cflags --libs dpu`

kernel: kernel.c kv.h
	dpu-upmem-dpurte-clang -O2 -Wall -Wextra -DNR_TASKLETS=16 -o $@ $< $(PIM_MALLOC)

clean:
	$(RM) kv kernel

.PHONY: all clean
