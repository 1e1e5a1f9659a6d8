// pipeline: legacy
// twin: uint64[] => uint256[]
pragma solidity 0.7.2;
contract Prices {
    uint64[] history;
    function replace(uint64[] memory prices) public { history = prices; }
    function reserve() public returns (uint256) { history.push(); return history[history.length - 1]; }
}
