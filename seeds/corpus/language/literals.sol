pragma solidity >=0.7.6;
contract C {
    uint256 constant BIG = 1_000e3;
    function numbers() public pure returns (uint256, int256, uint256) { return (BIG + 0xff, -3 / 2 * 2, .5 * 8); }
    function units() public pure returns (uint256, uint256) {
        return (1 ether / 1 gwei + 2 wei, 1 weeks + 1 days + 1 hours + 1 minutes + 1 seconds);
    }
    function texts() public pure returns (bytes4, bytes2, bytes2) { return ("a" 'b\x41\n', hex"00" hex'ff', unicode"é"); }
    function who() public pure returns (address, bool) { return (0x1111111111111111111111111111111111111111, !false); }
}
// ----
// numbers() -> 1000255, -3, 4
// units() -> 1000000002, 694861
