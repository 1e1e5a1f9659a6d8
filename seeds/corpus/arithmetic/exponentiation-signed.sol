// A power of a negative base may reach the minimum of its type, but not its negation.
pragma solidity >=0.8.0;

contract C {
    function checked(int8 base, uint8 exponent) public pure returns (int8) { return base ** exponent; }
    function wrapping(int8 base, uint8 exponent) public pure returns (int8) { unchecked { return base ** exponent; } }
}
// ----
// checked(int8,uint8): -2, 7 -> -128
// checked(int8,uint8): 2, 7 -> FAILURE, hex"4e487b71", 0x11
// checked(int8,uint8): -2, 8 -> FAILURE, hex"4e487b71", 0x11
// checked(int8,uint8): -1, 255 -> -1
// wrapping(int8,uint8): 2, 7 -> -128
// wrapping(int8,uint8): -3, 5 -> 13
