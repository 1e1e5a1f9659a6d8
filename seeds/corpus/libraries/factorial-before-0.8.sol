// 20! is the last factorial that fits in uint64. Before 0.8, a linked library returns 21! modulo 2**64.
pragma solidity >=0.4.21 <0.8.0;

library Factorial {
    function factorial(uint64 n) public pure returns (uint64) { return n == 0 ? 1 : n * factorial(n - 1); }
}

contract C {
    using Factorial for uint64;

    function f(uint64 n) public pure returns (uint64) { return n.factorial(); }
}
// ----
// library: Factorial
// f(uint64): 0 -> 1
// f(uint64): 5 -> 120
// f(uint64): 20 -> 2432902008176640000
// f(uint64): 21 -> 14197454024290336768
