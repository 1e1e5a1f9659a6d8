// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
// knownBug: BlockDeduplicatorReplacementCrash
// optimiser: {"sequence":"s","off":["jumpdestRemover"]}
// call: {"data":""}
{
    let x
    if 0 {
        x := f(not(not(f(0))))
        x := f(x)
    }
    function f(unused) -> zero { log1(0, 0, 0) }
}
