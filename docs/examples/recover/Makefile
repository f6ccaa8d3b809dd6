# eval "$(pim-emu env --strict)"; make; ./recover
#
# PIM is the checkout, or share/pim-malloc of an installation.
PIM ?= ../../..

all: recover kernel

recover: host.c recover.h
	$(CC) -std=c11 -O2 -Wall -Wextra -o $@ $< `dpu-pkg-config --cflags --libs dpu`

kernel: kernel.c recover.h
	dpu-upmem-dpurte-clang -O2 -Wall -Wextra -DNR_TASKLETS=16 -o $@ $< -I$(PIM)/include $(PIM)/src/pim_malloc.c

clean:
	$(RM) recover kernel

.PHONY: all clean
