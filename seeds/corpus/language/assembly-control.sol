pragma solidity >=0.6.12;
contract C {
    function f(uint256 n) public pure returns (uint256 sum) {
        assembly {
            function split(a) -> low, high {
                low := and(a, 1)
                if lt(a, 2) { leave }
                high := shr(1, a)
            }
            for { let i := 0 } true { i := add(i, 1) } {
                if eq(i, n) { break }
                let low, high := split(i)
                switch low
                case 0 { continue }
                default { sum := add(sum, high) }
            }
        }
    }
}
// ----
// f(uint256): 6 -> 3
