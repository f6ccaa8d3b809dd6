# pim-sdk: the DPU-side headers and runtime on the native engine.
