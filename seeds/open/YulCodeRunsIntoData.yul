// Yul, "Specification of Yul Object": data is no part of the code, so a call ends where the code does.
// knownBug: YulCodeRunsIntoData
// optimiser: {"off":["stackAllocation"]}
// call: {"data":""}
object "Program" {
    code {
        sstore(0, 7)
        datacopy(0, dataoffset("Bytes"), datasize("Bytes"))
        log0(0, 32)
    }
    data "Bytes" hex"01"
}
