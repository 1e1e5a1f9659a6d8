// pipeline: legacy
// twin: uint8(2) ** uint8(level) => 2 ** (level % 8)
pragma solidity 0.4.24;
contract Rewards {
    function multiplier(uint256 level) public pure returns (uint256) { return uint8(2) ** uint8(level); }
}
