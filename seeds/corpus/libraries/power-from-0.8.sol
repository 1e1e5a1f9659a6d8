// From 0.8, a power by repeated squaring in an embedded library panics where `**` does.
pragma solidity >=0.8.0;

library Power {
    function pow(uint256 base, uint256 exponent) internal pure returns (uint256 result) {
        result = 1;
        while (exponent > 0) {
            if (exponent % 2 == 1) result *= base;
            exponent /= 2;
            if (exponent > 0) base *= base;
        }
    }
}

contract C {
    function f(uint256 base, uint256 exponent) public pure returns (uint256) { return Power.pow(base, exponent); }
}
// ----
// f(uint256,uint256): 0, 0 -> 1
// f(uint256,uint256): 3, 5 -> 243
// f(uint256,uint256): 10, 18 -> 1000000000000000000
// f(uint256,uint256): 2, 255 -> 0x8000000000000000000000000000000000000000000000000000000000000000
// f(uint256,uint256): 2, 256 -> FAILURE, hex"4e487b71", 0x11
