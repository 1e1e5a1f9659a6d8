// 20! is the last factorial that fits in uint64. From 0.8, the Panic of a linked library reaches its caller.
pragma solidity >=0.8.0;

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
// f(uint64): 21 -> FAILURE, hex"4e487b71", 0x11
