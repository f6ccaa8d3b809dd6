#error "dpu_probe.h is not supported: the emulator has no model of energy"
