// SWC-101, in a mapping: from 0.8, subtracting from an entry that was never written panics.
pragma solidity >=0.8.0;

contract Seats {
    mapping(uint256 => uint256) public free;

    function book(uint256 flight, uint256 n) public { free[flight] -= n; }
}
// ----
// book(uint256,uint256): 7, 0 ->
// book(uint256,uint256): 7, 1 -> FAILURE, hex"4e487b71", 0x11
// free(uint256): 7 -> 0
// free(uint256): 8 -> 0
