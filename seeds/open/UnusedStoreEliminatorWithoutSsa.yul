// The Optimizer, "UnusedStoreEliminator": the step works best in SSA form, but does not require it.
// knownBug: UnusedStoreEliminatorWithoutSsa
// optimiser: {"sequence":"S"}
// call: {"data":""}
{
    let base := calldatasize()
    let next := add(base, 1)
    base := add(base, 1)
    let same := base
    sstore(next, 5)
    log1(0, 0, sload(same))
    sstore(next, 6)
    stop()
}
