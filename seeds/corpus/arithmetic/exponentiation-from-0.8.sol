// From 0.8, a power is checked against its type, exactly at the boundary. 0 ** 0 is 1.
pragma solidity >=0.8.0;

contract C {
    function narrow(uint8 base, uint8 exponent) public pure returns (uint8) { return base ** exponent; }
    function wide(uint256 base, uint256 exponent) public pure returns (uint256) { return base ** exponent; }
    function ofTwo(uint256 exponent) public pure returns (uint256) { return 2 ** exponent; }
}
// ----
// narrow(uint8,uint8): 0, 0 -> 1
// narrow(uint8,uint8): 1, 255 -> 1
// narrow(uint8,uint8): 3, 5 -> 243
// narrow(uint8,uint8): 3, 6 -> FAILURE, hex"4e487b71", 0x11
// narrow(uint8,uint8): 2, 8 -> FAILURE, hex"4e487b71", 0x11
// wide(uint256,uint256): 2, 255 -> 0x8000000000000000000000000000000000000000000000000000000000000000
// wide(uint256,uint256): 0x0100000000000000000000000000000000, 2 -> FAILURE, hex"4e487b71", 0x11
// ofTwo(uint256): 255 -> 0x8000000000000000000000000000000000000000000000000000000000000000
// ofTwo(uint256): 256 -> FAILURE, hex"4e487b71", 0x11
