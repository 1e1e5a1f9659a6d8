// pipeline: legacy
// twin: rows[from:][0][0] => rows[from][0]
pragma solidity 0.6.7;
pragma experimental ABIEncoderV2;
contract Batches {
    function firstAfter(uint256[][] calldata rows, uint256 from) external pure returns (uint256) { return rows[from:][0][0]; }
}
