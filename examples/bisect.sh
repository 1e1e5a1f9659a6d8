#!/bin/sh
# For `git bisect run`, in a checkout of the compiler: bisect.sh FINDING COMPILER BUILD-COMMAND...
# git takes 0 for good, 1 for bad, and 125 for a commit that cannot be judged.
finding=$1 compiler=$2
shift 2
"$@" || exit 125
${SOLDIFF:-soldiff} replay "$finding" --solc "$compiler"
status=$?
[ "$status" -le 1 ] || status=125
exit "$status"
