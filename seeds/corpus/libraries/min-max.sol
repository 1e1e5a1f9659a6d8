// `using for` passes the value as the first argument, to embedded (min) and linked (max) functions alike.
pragma solidity >=0.4.21;

library Extremes {
    function min(int256 a, int256 b) internal pure returns (int256) { return a < b ? a : b; }
    function max(int256 a, int256 b) public pure returns (int256) { return a > b ? a : b; }
}

contract C {
    using Extremes for int256;

    function both(int256 a, int256 b) public pure returns (int256, int256) { return (a.min(b), a.max(b)); }
    function clamp(int256 a, int256 low, int256 high) public pure returns (int256) { return a.max(low).min(high); }
}
// ----
// library: Extremes
// both(int256,int256): 1, -1 -> -1, 1
// both(int256,int256): 4, 4 -> 4, 4
// clamp(int256,int256,int256): -9, -5, 5 -> -5
// clamp(int256,int256,int256): 3, -5, 5 -> 3
// clamp(int256,int256,int256): 9, -5, 5 -> 5
