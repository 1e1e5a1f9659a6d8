pragma solidity >=0.8.13;
type Price is uint128;
contract C {
    type Flag is bool;
    Price public last;
    Flag[2] flags;
    function f(Price p) public returns (uint128) {
        last = p;
        flags[1] = Flag.wrap(true);
        return Flag.unwrap(flags[1]) ? Price.unwrap(last) : 0;
    }
}
// ----
// f(uint128): 5 -> 5
