# eval "$(pim-emu env)"; make; ./spmv
#
# PIM is the checkout, or share/pim-malloc of an installation. The emulator's dpu-pkg-config brings
# the host's heap by itself; naming its source as well makes this file serve UPMEM's SDK too.
PIM ?= ../../..
PIM_HOST = -I$(PIM)/include $(PIM)/src/host/pim_host.c

all: spmv kernel

spmv: host.c spmv.h
	$(CC) -std=c11 -O2 -Wall -Wextra -o $@ $< $(PIM_HOST) `dpu-pkg-config --cflags --libs dpu`

kernel: kernel.c spmv.h
	dpu-upmem-dpurte-clang -O2 -Wall -Wextra -DNR_TASKLETS=16 -o $@ $<

clean:
	$(RM) spmv kernel

.PHONY: all clean
