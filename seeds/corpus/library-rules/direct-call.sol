// A deployed library answers a direct call only to a view or pure function.
// It refuses one that may change state, and a plain transfer of ether.
pragma solidity >=0.4.21;

library L {
    event Touched();

    function double(uint256 a) public pure returns (uint256) { return 2 * a; }
    function sender() public view returns (address) { return msg.sender; }
    function touch() public { emit Touched(); }
}
// ----
// double(uint256): 21 -> 42
// sender() -> 0x1212121212121212121212121212120000000012
// touch() -> FAILURE
// (), 1 wei -> FAILURE
// balance -> 0
