// pipeline: legacy
// twin: share\\names => share/names
pragma solidity 0.6.7;
pragma experimental ABIEncoderV2;
contract Paths {
    function keyOf(uint256 id) external pure returns (bytes32) { return keccak256(abi.encode("share\\names", id)); }
}
