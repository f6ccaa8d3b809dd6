# shellcheck shell=sh
# For scripts that source this file of the SDK.
eval "$("${PIM_EMU:-pim-emu}" env)"
