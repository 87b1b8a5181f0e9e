#!/bin/sh
# The entry point of the Model Checking Contest. It runs in the folder of one instance.
set -u
mcc=${BK_BIN_PATH:+$BK_BIN_PATH/}mcc
[ -x "$mcc" ] || mcc=$(dirname "$0")/mcc
[ -x "$mcc" ] || mcc=mcc

case ${BK_EXAMINATION:-} in
    StateSpace | UpperBounds | ReachabilityDeadlock | OneSafe | StableMarking | QuasiLiveness | Liveness) ;;
    ReachabilityCardinality | ReachabilityFireability | CTLCardinality | CTLFireability) ;;
    LTLCardinality | LTLFireability) ;;
    *) echo DO_NOT_COMPETE; exit 0 ;;
esac

# The limits are for the whole run. Reading the net and ending need some of the time, and the net some of the memory.
seconds=${BK_TIME_CONFINEMENT:-3600}
milliseconds=$((seconds * 900))
megabytes=$((${BK_MEMORY_CONFINEMENT:-16384} * 6 / 10))

"$mcc" check model.pnml --contest --quiet --examination "$BK_EXAMINATION" \
    --total-timeout "${milliseconds}e-3" --memory "$megabytes"
# With 0 or 3 it has said what it knows. Anything else is a failure.
case $? in
    0 | 3) ;;
    *) echo CANNOT_COMPUTE ;;
esac
