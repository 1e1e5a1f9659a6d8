// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
// knownBug: StackLayoutIterationsCrash
// optimiser: {"sequence":"xacM:"}
// call: {"data":""}
{
    yf1(0)
    function yf1(y1) {
        let y2 := add(0, 0)
        let y3
        let y4
        let y5
        let y6 := add(y4, 2)
        let y7
        let y8
        log1(0, 0, add(y2, 32))
        log1(0, 0, sub(y1, 1))
        switch and(add(y8, 1), 3)
        case 3 {
            if 0 {
                for { } 0 { } {
                    log1(0, 0, sub(y1, 1))
                    log1(0, 0, y7)
                }
                y1 := 0
            }
        }
        case 0 {
            for { } 0 { } { y1 := 2 }
            log1(0, 0, add(y2, 32))
        }
        for { let y9 } y9 { } {}
        switch 0
        case 0x0 { log1(0, 0, y5) }
        default { log1(0, 0, add(y4, 2)) }
        if 0 {
            if and(add(y8, 1), 3) {}
            y1 := y4
            y6 := 0
            if y8 {}
        }
        log1(0, 0, y2)
        if 0 {
            y8 := 0
            log1(0, 0, 32)
        }
        if 0 {
            if 0 { y5 := y3 }
            if 2 { log1(0, 0, y1) }
        }
        log1(0, 0, 0)
    }
}
