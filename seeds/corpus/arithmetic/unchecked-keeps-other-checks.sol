// `unchecked` leaves on the checks for a zero divisor and for array bounds, and those in called functions.
pragma solidity >=0.8.0;

contract C {
    uint8[2] pair = [10, 20];

    function div(uint8 a, uint8 b) public pure returns (uint8) { unchecked { return a / b; } }
    function mod(uint8 a, uint8 b) public pure returns (uint8) { unchecked { return a % b; } }
    function previous(uint256 i) public view returns (uint8) { unchecked { return pair[i - 1]; } }
    function next(uint8 a) internal pure returns (uint8) { return a + 1; }
    function called(uint8 a) public pure returns (uint8) { unchecked { return next(a + 1); } }
}
// ----
// div(uint8,uint8): 1, 0 -> FAILURE, hex"4e487b71", 0x12
// mod(uint8,uint8): 1, 0 -> FAILURE, hex"4e487b71", 0x12
// previous(uint256): 2 -> 20
// previous(uint256): 3 -> FAILURE, hex"4e487b71", 0x32
// previous(uint256): 0 -> FAILURE, hex"4e487b71", 0x32
// called(uint8): 255 -> 1
// called(uint8): 254 -> FAILURE, hex"4e487b71", 0x11
